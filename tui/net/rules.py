"""What may be sent to a venue, and how often. The network layer sends nothing else."""

import json
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field


class NotAllowed(Exception):
    """A request outside the allow-list. It is a fault in this program, and nothing was sent."""


@dataclass(frozen=True)
class Route:
    path: str
    """Below the base URL. `{}` stands for one path segment."""
    method: str = "GET"
    base: str = "rest_url"

    def matches(self, method: str, base: str, path: str) -> bool:
        # A segment of dots alone would climb out of the route.
        segment = r"(?!(?:\.|%2[eE])+(?:/|$))[\w.~%-]+"
        pattern = segment.join(map(re.escape, self.path.split("{}")))
        return (method, base) == (self.method, self.base) and re.fullmatch(pattern, path) is not None


@dataclass(frozen=True)
class Limit:
    amount: int
    seconds: float

    def halved(self) -> "Limit":
        return Limit(max(1, self.amount // 2), self.seconds)


@dataclass(frozen=True)
class Rules:
    routes: tuple[Route, ...]
    messages: frozenset[str]
    """The kinds of socket message that may be sent. Text that is not JSON is its own kind."""
    message_kind: Callable[[dict[str, object]], object]
    requests: Limit
    """The venue's limit on request weight. We use at most half, and leave the rest to the user's own programs."""
    requests_in: Mapping[str, Limit] = field(default_factory=dict)
    """Environments whose limit differs."""
    used_weight_header: str | None = None
    """Where the venue reports the weight that this address has used in the current window."""
    socket_messages: Limit = Limit(3, 1.1)
    """Our own pace on each socket. It leaves room under 5 a second for pongs and for bunching on the way."""
    private_socket_messages: Limit | None = None
    """The pace on a socket that carries a key, where it differs."""
    connections: Limit = Limit(30, 60)
    """Our own pace of connection attempts."""
    default_wait: float = 60.0
    """How long to pause when the venue says to slow down but not for how long."""

    def check_request(self, method: str, base: str, path: str) -> None:
        if not any(route.matches(method, base, path) for route in self.routes):
            raise NotAllowed(f"{method} {path} is not on the read-only allow-list")

    def check_message(self, message: str | dict[str, object]) -> str:
        """Returns the text to send."""
        kind = message if isinstance(message, str) else self.message_kind(message)
        if not isinstance(kind, str) or kind not in self.messages:
            raise NotAllowed("that socket message is not on the read-only allow-list")
        return message if isinstance(message, str) else json.dumps(message, separators=(",", ":"), ensure_ascii=False)
