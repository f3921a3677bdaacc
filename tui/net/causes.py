"""Names network failures in plain words."""

import errno
import json
import math
import socket
import ssl
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from email.utils import parsedate_to_datetime

from tui.model.errors import FeedError, RateLimited, Refused
from tui.model.text import printable
from tui.net.path import host_of
from tui.net.redaction import redact

_LONGEST_WAIT = 3 * 86_400.0


@dataclass(frozen=True, slots=True)
class Reply:
    url: str
    status: int
    headers: Mapping[str, str]
    """Names in lower case."""
    body: str

    def field(self, *path: str) -> object:
        """A value from a JSON error body, or None."""
        try:
            value = json.loads(self.body) if len(self.body) < 4096 else None
        except (ValueError, RecursionError):
            return None
        for name in path:
            value = value.get(name) if isinstance(value, dict) else None
        return value

    @property
    def message(self) -> str:
        """The venue's own words for a failure."""
        paths = (("msg",), ("message",), ("error", "message"), ("detail",), ("error_description",), ("error",))
        return next((outside_text(text) for path in paths if isinstance(text := self.field(*path), str)), "")

    @property
    def retry_after(self) -> float | None:
        text = self.headers.get("retry-after", "")
        try:
            seconds = float(text)
        except ValueError:
            try:
                then, now = parsedate_to_datetime(text), parsedate_to_datetime(self.headers.get("date", ""))
                seconds = (then - now).total_seconds()
            except (ValueError, TypeError):
                return None
        return min(max(seconds, 1.0), _LONGEST_WAIT) if math.isfinite(seconds) else None


class BadReply(FeedError):
    """An answer that is no success and has no meaning of its own. A client may look at it more closely."""

    def __init__(self, cause: str, remedy: str, reply: Reply) -> None:
        super().__init__(cause, remedy)
        self.reply = reply


class KeyRefused(Refused):
    def __init__(self, venue: str, words: str = "", remedy: str = "") -> None:
        super().__init__(
            f"the key was refused ({outside_text(words)})" if words else "the key was refused",
            remedy or f"Check its permissions, address list and environment, or run `stabyl-tui keys set {venue}`.",
        )


def outside_text(text: str, limit: int = 200) -> str:
    return printable(redact(text[:4000]), limit)


def region_blocked(host: str) -> Refused:
    return Refused(f"{host} does not serve this region", "Choose an environment that does, or another venue.")


def reply_failure(reply: Reply, venue: str, private: bool) -> FeedError | None:
    """What any HTTP answer means, whichever venue sent it."""
    host, status = host_of(reply.url), reply.status
    is_page = reply.body[:200].lstrip().startswith("<")
    if status in (418, 429):
        verdict = "has banned this address for a while" if status == 418 else "asked for fewer requests"
        return RateLimited(f"{host} {verdict} (HTTP {status})", retry_after=reply.retry_after)
    if status == 451:
        return region_blocked(f"{host} (HTTP 451)")
    if status in (401, 403) and private and not is_page:
        return KeyRefused(venue, reply.message or f"HTTP {status}")
    if status == 407:
        return BadReply("the proxy wants a user name and password (HTTP 407)", "Add them to its address.", reply)
    if 300 <= status < 400:
        return BadReply(f"{host} redirected (HTTP {status}), which is never followed", "Check the URL.", reply)
    if is_page and status in (404, 410):
        remedy = f"Check the URL settings in [venues.{venue}]. If they are right, a firewall or proxy is in the way."
        return BadReply(f"{host} sent a web page instead of data (HTTP {status})", remedy, reply)
    if is_page:
        remedy = "" if status >= 500 else "A firewall, proxy or sign-in page may be in the way."
        return BadReply(f"{host} sent a web page instead of data (HTTP {status})", remedy, reply)
    if status >= 400:
        words = f": {reply.message}" if reply.message else ""
        return BadReply(f"{host} answered HTTP {status}{words}", "", reply)
    if not reply.body or reply.body.isspace():
        return BadReply(f"{host} sent an empty reply", "", reply)
    return None


def connection_failure(error: BaseException, url: str, proxy: str | None) -> FeedError:
    host = host_of(url)
    chain = list(_chain(error))
    for link in chain:
        if isinstance(link, ssl.SSLCertVerificationError):
            reason = getattr(link, "verify_message", None) or "not trusted"
            remedy = "Behind a company proxy, set ca_file to its authority's certificate."
            return FeedError(f"the TLS certificate of {host} was rejected: {outside_text(reason)}", remedy)
    if any(isinstance(link, ssl.SSLError) for link in chain):
        return FeedError(f"the TLS handshake with {host} failed", "Check the URL and any proxy.")
    if proxy:
        cause = f"the proxy {host_of(proxy)} did not reach {host}: {_plainly(chain)}"
        return FeedError(cause, "Check the proxy setting and variables.")
    return FeedError(f"cannot reach {host}: {_plainly(chain)}", "Check the network, or try --demo.")


def _plainly(chain: list[BaseException]) -> str:
    for error in chain:
        if isinstance(error, socket.gaierror):
            return "the name was not found (DNS)"
        if isinstance(error, TimeoutError):
            return "no answer in time"
        if isinstance(error, ConnectionRefusedError) or getattr(error, "errno", None) == errno.ECONNREFUSED:
            return "connection refused"
        if getattr(error, "errno", None) in (errno.ENETUNREACH, errno.EHOSTUNREACH):
            return "the network is unreachable"
        if isinstance(error, ConnectionResetError | EOFError):
            return "the connection was cut"
    return outside_text(str(chain[0]), 120) or type(chain[0]).__name__


def _chain(error: BaseException | None) -> Iterator[BaseException]:
    for _ in range(10):
        if error is None:
            return
        yield error
        error = error.__cause__ or error.__context__
