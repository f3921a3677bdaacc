"""The only door to one venue. Its market and account connections share the allow-list, budget and clock."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from urllib.parse import quote, urlencode

from tui.model.errors import FeedError, RateLimited
from tui.model.times import Clock
from tui.net.budget import Budget
from tui.net.causes import BadReply, Reply, reply_failure
from tui.net.path import NetworkPath, check_private, host_of
from tui.net.redaction import remember_signature
from tui.net.rest import Rest
from tui.net.rules import Rules
from tui.net.socket import Socket
from tui.net.venue_clock import VenueClock
from tui.settings.schema import VenueSettings

_CROWDED = 0.9


@dataclass(frozen=True)
class Request:
    path: str
    """Already percent-encoded."""
    query: Mapping[str, str | int] = field(default_factory=dict)
    weight: int = 1
    method: str = "GET"
    base: str = "rest_url"
    headers: Mapping[str, str] = field(default_factory=dict, repr=False)
    body: Mapping[str, str] | None = field(default=None, repr=False)
    sign: Callable[[str], str] | None = None
    """Turns the query string into the signed one, just before it leaves."""
    tag: str = ""

    @property
    def private(self) -> bool:
        return bool(self.headers or self.body or self.sign)


class Gateway:
    def __init__(self, settings: VenueSettings, rules: Rules, path: NetworkPath, now: Clock) -> None:
        self.settings = settings
        self.clock = VenueClock(now)
        self._limit = rules.requests_in.get(settings.environment, rules.requests)
        self.budget = Budget(self._limit.halved())
        self._connections = Budget(rules.connections)
        self._rules = rules
        self._path = path
        self._rest = Rest(path)

    async def request(self, request: Request) -> Reply:
        """Returns any answer. `judge` says what it means."""
        self._rules.check_request(request.method, request.base, request.path)
        url = self.settings.urls[request.base] + request.path
        if request.private:
            check_private(url)
        await self.budget.spend(request.weight)
        query = urlencode(request.query, quote_via=quote)
        if request.sign:
            remember_signature(query := request.sign(query))
        reply = await self._rest.send(request.method, f"{url}?{query}" if query else url, request.headers, request.body)
        self.clock.learn_from_header(reply.headers.get("date"))
        used = reply.headers.get((self._rules.used_weight_header or "").lower(), "")
        if used.isdecimal() and len(used) < 10:
            self.note_used_weight(int(used))
        return reply

    def judge(self, reply: Reply, private: bool, verdict: FeedError | None = None) -> None:
        """Raises the venue's own `verdict`, or else what the HTTP status means."""
        if failure := verdict or reply_failure(reply, self.settings.name, private):
            raise self.heed(failure)

    def heed(self, failure: FeedError) -> FeedError:
        """Pauses every call to the venue if the failure is a rate limit."""
        if isinstance(failure, RateLimited):
            failure.retry_after = failure.retry_after or self._rules.default_wait
            self.budget.pause(failure.retry_after, failure.cause)
        return failure

    def note_used_weight(self, used: int) -> None:
        """Other programs at this address share the limit. When they have nearly spent it, we sit the window out."""
        if used >= self._limit.amount * _CROWDED:
            rest_of_window = self._limit.seconds - self.clock.now() % self._limit.seconds
            host = host_of(self.settings.urls["rest_url"])
            self.budget.pause(rest_of_window + 1, f"this address has nearly used up its request limit at {host}")

    async def connect(self, url: str, private: bool) -> Socket:
        if private:
            check_private(url)
        await self._connections.spend()
        self.budget.check_pause()
        pace = self._rules.private_socket_messages if private else None
        rules = replace(self._rules, socket_messages=pace) if pace else self._rules
        try:
            socket = await Socket.open(url, rules, self._path)
        except BadReply as refusal:
            failure = reply_failure(refusal.reply, self.settings.name, private) if refusal.reply.status >= 300 else None
            raise self.heed(failure or refusal) from None
        self.clock.learn_from_header(socket.date)
        return socket

    async def close(self) -> None:
        await self._rest.close()
