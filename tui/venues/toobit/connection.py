"""What the market and account clients do alike: the JSON heartbeat both ways, and Toobit's error codes."""

from collections.abc import Collection

from tui.model import events
from tui.model.errors import FeedError, RateLimited
from tui.model.events import Event
from tui.net.causes import BadReply, KeyRefused, Reply, outside_text
from tui.net.socket import Socket
from tui.venues.common.client import BaseClient
from tui.venues.toobit.control import PINGED, is_error

CLOCK_REFUSED = "-1021"
NO_SUCH_LISTEN_KEY = "-1125"
_PASSING = ("-1000", "-1001", "-1006", "-1007", CLOCK_REFUSED)
_RATE_LIMITS = ("-1003", "-1015")
_BAD_KEYS = ("-1022", "-1107", "-2014")
_NOT_PERMITTED = ("-1002", "-1005", "-1023", "-2015", "-2017", "-2018")


class NotPermitted(KeyRefused):
    """The key may not read this, though it may read another product."""


def code_of(error: FeedError) -> str:
    return str(error.reply.field("code")) if isinstance(error, BadReply) else ""


def is_lasting(error: FeedError) -> bool:
    """Whether the same request would be turned down again."""
    if not isinstance(error, BadReply):
        return isinstance(error, NotPermitted)
    status = error.reply.status
    has_code = is_error(error.reply.field("code"))
    return code_of(error) not in _PASSING and (status in (400, 404, 405) or (status == 200 and has_code))


def gravest(errors: Collection[FeedError]) -> FeedError:
    """For when everything was turned down: a refused key says more than a missing route."""
    return min(errors, key=lambda error: not isinstance(error, KeyRefused))


class Connection(BaseClient):
    @staticmethod
    def verdict(reply: Reply) -> FeedError | None:
        """The code decides, whatever the HTTP status: a bad key gets 400."""
        if not is_error(raw := reply.field("code")) or reply.status in (418, 429, 451):
            return None
        code = outside_text(str(raw), 20)
        words = f"{reply.message or 'an error'}, code {code}"
        if code in _RATE_LIMITS:
            return RateLimited(f"Toobit asked for fewer requests (code {code})", retry_after=reply.retry_after)
        if "signature=" in reply.url and code in _BAD_KEYS + _NOT_PERMITTED:
            return KeyRefused("toobit", words) if code in _BAD_KEYS else NotPermitted("toobit", words)
        return BadReply(f"Toobit answered: {words}", "", reply)

    async def run(self) -> None:
        self._by_tag: dict[str, Socket] = {}
        self._pongs_owed: dict[str, object] = {}
        await super().run()

    async def open_socket(self, url: str, *, private: bool = False, tag: str = "") -> Socket:
        socket = self._by_tag[tag] = await super().open_socket(url, private=private, tag=tag)
        return socket

    async def ping(self, socket: Socket) -> None:
        await socket.send(lambda: {"ping": self.clock.millis()}, ping=True)

    def on_event(self, event: Event) -> None:
        if isinstance(event, events.Signal) and event.name == PINGED and isinstance(event.value, tuple):
            tag, number = event.value
            # Pongs count against the message limit, so a burst of pings gets one answer, to the last of them.
            if tag not in self._pongs_owed:
                self.spawn(self._by_tag[tag].send(lambda: {"pong": self._pongs_owed.pop(tag)}))
            self._pongs_owed[tag] = number
        super().on_event(event)
