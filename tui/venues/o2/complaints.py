"""O2's errors, on the socket and over REST."""

from typing import Any

from tui.model.errors import FeedError, RateLimited
from tui.model.events import EndLink, Event, VenueError
from tui.net.causes import Reply, region_blocked
from tui.net.path import host_of

RATE_LIMIT, REGION_BLOCKED = "1003", "1004"
MARKET_CLOSED = ("2000", "2001")
ACCOUNT_NOT_FOUND = "4002"
SUBSCRIPTION_FAILED = ("6001", "6002")
_DROPPED = "Client is inactive"


def code_of(reply: Reply) -> str:
    return str(reply.field("code"))


def verdict(reply: Reply) -> FeedError | None:
    """These two can come with any HTTP status."""
    code, host = code_of(reply), host_of(reply.url)
    if code == RATE_LIMIT:
        return RateLimited(f"{host} asked for fewer requests (code {code})", retry_after=reply.retry_after)
    return region_blocked(host) if code == REGION_BLOCKED else None


def is_complaint(message: dict[str, Any]) -> bool:
    return message.get("error") is not None or message.get("code") is not None or message.get("action") == "error"


def complaint(message: dict[str, Any], fatal: tuple[str, ...] = ()) -> Event:
    """`fatal` holds the codes after which this connection is of no use."""
    code = str(message.get("code") or "")
    if code == REGION_BLOCKED:
        blocked = region_blocked("O2")
        return EndLink(blocked.cause, blocked.remedy, refused=True)
    words = next((text for key in ("error", "message") if isinstance(text := message.get(key), str)), "")
    text = f"O2 says: {words or 'an error'}" + (f" (code {code})" if code else "")
    return EndLink(text) if code in fatal or _DROPPED in words else VenueError(text)
