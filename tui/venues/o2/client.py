"""O2's market socket, and the REST reads that go with it."""

import asyncio
from collections.abc import Iterable

from tui.model.events import BookSnapshot, Event, Pong, Resync
from tui.model.market import Market
from tui.model.status import Status
from tui.model.times import interval_seconds
from tui.net.gateway import Request
from tui.net.socket import Socket
from tui.venues.common.link import Link
from tui.venues.common.market_client import MarketClient
from tui.venues.common.topic import Topic
from tui.venues.o2 import VIEW_SECONDS, complaints
from tui.venues.o2.decoder import BARS_AGAIN, OLDER_BARS
from tui.venues.o2.line import Line
from tui.venues.o2.poller import Poller

PRECISION = "10"
"""The finest price bucket, in raw units. A subscription with `1` never updates."""

_BARS, _BARS_AGAIN, _TRADES = 500, 3, 50
_CLOCK_MARGIN = 60.0
_AUDIT_SECONDS = 1.0


class Client(MarketClient):
    snapshot_on_subscribe = True
    verdict = staticmethod(complaints.verdict)

    def __init__(self, link: Link) -> None:
        super().__init__(link)
        view = str(self.settings.options["depth_view"])
        self._view_seconds = VIEW_SECONDS.get(view, 0.0)
        self._depth, self._depth_fields = ("depth_view", {"frequency": view}) if self._view_seconds else ("depth", {})
        self.stream_grace = {"book": 3 + self._view_seconds, "trades": 10}
        # A view cannot drift.
        self.audit_every = None if self._view_seconds else float(self.settings.options["audit_every"])

    async def connect(self) -> None:
        self._trading: set[Market] = set()
        self._just_left: set[Market] = set()
        self._audits: dict[str, asyncio.Task[None]] = {}
        self._line = Line(await self.open_socket(self.settings.urls["ws_url"]))
        self.spawn(Poller(self).run())

    async def ping(self, socket: Socket) -> None:
        await self._line.ping()

    def on_event(self, event: Event) -> None:
        super().on_event(event)
        if isinstance(event, BookSnapshot):
            self._end_audit(event.market)
        elif isinstance(event, Pong):
            self._line.note_pong()

    async def subscribe(self, topics: list[Topic]) -> None:
        """Candles are kept live from trades, so they and the tape share one subscription."""
        for topic in topics:
            if topic.channel == "book":
                await self._join_book(topic.market)
        await self._join_trades(topics)

    async def unsubscribe(self, topics: list[Topic]) -> None:
        for topic in topics:
            if topic.channel == "book":
                self._end_audit(topic.market.key)
                await self._leave_book(topic.market)
        # The tape is dropped when its stream has died, so that ends the subscription even if candles still need one.
        dropped = _reading_trades(topics) - _reading_trades(self.subscribed)
        for market in self._trading & (dropped | {topic.market for topic in topics if topic.channel == "trades"}):
            self._trading.remove(market)
            await self._line.send("unsubscribe_trades", market_id=market.native)
        await self._join_trades(self.subscribed)

    async def fetch_book(self, market: Market) -> bool:
        """Only a new subscription gives a snapshot that updates can build on."""
        self._end_audit(market.key)
        self._audits[market.key] = self.spawn(self._doubt_when_overdue(market))
        await self._leave_book(market)
        await self._join_book(market)
        return True

    async def fetch_trades(self, market: Market) -> None:
        await self.fetch(Request("/v1/trades", {"market_id": market.native, "direction": "desc", "count": _TRADES}))

    async def fetch_tickers(self, markets: list[Market]) -> None:
        for market in markets:
            await self.fetch(Request("/v1/markets/ticker", {"market_id": market.native}))

    async def fetch_candles(self, market: Market, interval: str, before: float | None) -> None:
        query = self._bars_query(market, interval, _BARS, before) | {"count_back": _BARS}
        await self.fetch(Request("/v1/bars", query, tag="" if before is None else OLDER_BARS))

    async def fetch_bars_again(self, market: Market, interval: str) -> None:
        await self.fetch(Request("/v1/bars", self._bars_query(market, interval, _BARS_AGAIN, None), tag=BARS_AGAIN))

    def _bars_query(self, market: Market, interval: str, count: int, before: float | None) -> dict[str, str | int]:
        now, length = self.clock.now(), interval_seconds(interval)
        start = ((now if before is None else before) // length - count) * length
        end = now + _CLOCK_MARGIN if before is None else before - 0.001
        span = {"from": round(max(start, 0) * 1000), "to": round(end * 1000)}
        return {"market_id": market.native, "resolution": interval, **span}

    async def _join_book(self, market: Market) -> None:
        if market in self._just_left:
            # Updates do not say which subscription sent them. After the answer, none of the old one's is on its way.
            left = set(self._just_left)
            await self._line.ping()
            self._just_left -= left
        fields = {"market_id": market.native, "precision": PRECISION, **self._depth_fields}
        await self._line.send(f"subscribe_{self._depth}", **fields)

    async def _leave_book(self, market: Market) -> None:
        await self._line.send(f"unsubscribe_{self._depth}", market_id=market.native)
        self._just_left.add(market)

    async def _join_trades(self, topics: Iterable[Topic]) -> None:
        for market in _reading_trades(topics) - self._trading:
            self._trading.add(market)
            await self._line.send("subscribe_trades", market_id=market.native)

    async def _doubt_when_overdue(self, market: Market) -> None:
        """No update comes between two subscriptions, so the old book stays live only for a moment."""
        await asyncio.sleep(_AUDIT_SECONDS + self._view_seconds + 2 * (self._line.socket.round_trip or 0))
        self.report(Resync(market.key, "waiting for a fresh snapshot", Status.UNVERIFIED))

    def _end_audit(self, market: str) -> None:
        if audit := self._audits.pop(market, None):
            audit.cancel()


def _reading_trades(topics: Iterable[Topic]) -> set[Market]:
    return {topic.market for topic in topics if topic.channel in ("trades", "candles")}
