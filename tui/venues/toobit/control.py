"""What the market and account decoders read alike: heartbeats, errors, and the wrapping of an answer."""

from typing import Any

from tui.model import events
from tui.model.events import Event
from tui.model.frame import Frame
from tui.venues.common.fields import loads

PINGED = "pinged"
"""A signal whose value is the socket's tag and the number to send back."""
COMPLAINED = "complained"
_SUCCESS = (None, 0, 200, "0", "200")


def is_error(code: object) -> bool:
    return code not in _SUCCESS


def read_control(message: dict[str, Any], frame: Frame) -> list[Event]:
    if "pong" in message:
        # Its number is the server's clock on the wire but an echo in the documentation, so it sets no clock.
        return [events.Pong()]
    if "ping" in message:
        number = message["ping"]
        if not isinstance(number, int | str) or len(str(number)) > 40:
            raise ValueError("a ping without a number")
        return [events.Signal(PINGED, (frame.tag, number))]
    if is_error(code := message.get("code")):
        words = message.get("desc") or message.get("msg") or "an error"
        return [events.VenueError(f"Toobit answered {words} (code {code})"), events.Signal(COMPLAINED)]
    return []


def read_answer(frame: Frame) -> Any:
    """What a REST answer holds. None if it is empty or an error, either of which can come with HTTP 200."""
    answer = loads(frame.body) if frame.body.strip() else None
    if not isinstance(answer, dict) or "code" not in answer:
        return answer
    return None if is_error(answer["code"]) else answer.get("data") or []
