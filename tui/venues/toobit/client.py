"""Toobit's market streams, their REST history, and polled funding."""

import asyncio
from contextlib import suppress

from tui.model import events
from tui.model.errors import FeedError, Refused
from tui.model.events import Event
from tui.model.market import Market
from tui.model.market_data import Channel
from tui.model.status import Status
from tui.net.gateway import Request
from tui.venues.common.link import Link
from tui.venues.common.market_client import MarketClient
from tui.venues.common.topic import Topic
from tui.venues.toobit.connection import Connection
from tui.venues.toobit.control import COMPLAINED
from tui.venues.toobit.decoder import CONFIRMS
from tui.venues.toobit.sequencer import HOLD_SECONDS, HOLDING, OVERDUE
from tui.venues.toobit.subscriptions import Stream, Subscriptions

FIRST_FRAME_SECONDS = 10.0
FUNDING_EVERY = 60.0
_REPLAY_SECONDS = 1.0
_FUNDING = "/api/v1/futures/fundingRate"
_HISTORY = 500
_UNIT_SECONDS = {"m": 60, "h": 3600, "d": 86_400}
_UNANSWERED = "Toobit has not answered this subscription."

_Name = tuple[str, Channel, str]


class Client(Connection, MarketClient):
    snapshot_on_subscribe = True
    audit_every = 60.0

    def __init__(self, link: Link) -> None:
        super().__init__(link)
        self._book_topic = str(self.settings.options["book_stream"])
        self._noted: set[_Name] = set()
        self._next_mark_call = float("-inf")

    async def connect(self) -> None:
        self._unanswered: dict[_Name, asyncio.Event] = {}
        """Toobit acknowledges nothing: a stream's first frame is the only sign of success."""
        self._complained = asyncio.Event()
        self._holds: dict[str, asyncio.Task[None]] = {}
        self._socket = await self.open_socket(f"{self.settings.urls['ws_url']}/quote/ws/v1", tag=CONFIRMS)
        self._subscriptions = Subscriptions(self._socket, self._book_topic, self.clock.millis)
        self.spawn(self._subscriptions.run())
        self.spawn(self._poll_funding())

    async def subscribe(self, topics: list[Topic]) -> None:
        """Only queues them, so that the next market's book never waits behind this one's ticker."""
        self._subscriptions.add(self._streams_of(*topics))
        answers = {topic: asyncio.Event() for topic in topics if topic.channel != "book"}
        self._unanswered |= {_name(topic): answer for topic, answer in answers.items()}
        self.spawn(self._chase(answers))

    async def unsubscribe(self, topics: list[Topic]) -> None:
        self._subscriptions.remove(self._streams_of(*topics))
        for topic in topics:
            self._stop_waiting(_name(topic))
            if topic.channel == "book":
                self._end_hold(topic.market.key)

    async def fetch_book(self, market: Market) -> bool:
        streams = self._streams_of(Topic(market, "book"))
        self._subscriptions.add(streams, alone=self._complained.is_set(), confirming=market.key in self._holds)
        await self._subscriptions.sent(streams)
        return True

    async def fetch_trades(self, market: Market) -> None:
        """Subscribing replays the last 60. REST has the same ones without ids, so it is not asked."""
        topic = Topic(market, "trades")
        await self._subscriptions.sent(self._streams_of(topic))
        if answer := self._unanswered.get(_name(topic)):
            await _wait(answer, _REPLAY_SECONDS)

    async def fetch_candles(self, market: Market, interval: str, before: float | None) -> None:
        await self._subscriptions.sent(self._streams_of(Topic(market, "candles", interval)))
        step = int(interval[:-1]) * _UNIT_SECONDS[interval[-1]] * 1000
        # Our reading of the venue's clock is a little slow, and the newest candle may just have opened.
        end = self.clock.millis() + 5000 if before is None else round(before * 1000) - 1
        span = {"startTime": max(0, end - _HISTORY * step + 1), "endTime": end, "limit": _HISTORY}
        await self.fetch(Request("/quote/v1/klines", {"symbol": market.native, "interval": interval, **span}))

    async def fetch_tickers(self, markets: list[Market]) -> None:
        """The ticker and the mark price are subscribed last, so REST gives the first values sooner."""
        for market in markets:
            is_perpetual = market.kind == "perpetual"
            if _name(Topic(market, "ticker")) in self._unanswered:
                await self._fetch_extra(f"/quote/v1{'/contract' if is_perpetual else ''}/ticker/24hr", market)
            if is_perpetual:
                await self._fetch_extra(_FUNDING, market)
            # This route has a low limit of its own. A market that misses its turn waits for the stream.
            if is_perpetual and (now := asyncio.get_running_loop().time()) >= self._next_mark_call:
                self._next_mark_call = now + 1
                await self._fetch_extra("/quote/v1/markPrice", market)

    def on_event(self, event: Event) -> None:
        super().on_event(event)
        match event:
            case events.BookDelta():
                pass
            case events.BookSnapshot(market):
                self._end_hold(market)
            case events.Resync(market, reason) if reason == HOLDING:
                self._end_hold(market)
                hold = self._holds[market] = self.spawn(self._bound_hold(market))
                self.loading.add(hold)
                hold.add_done_callback(self.loading.discard)
            case events.TradesUpdate(market):
                self._stop_waiting((market, "trades", ""))
            case events.CandlesUpdate(market, interval, history=False):
                self._stop_waiting((market, "candles", interval))
            case events.TickerUpdate(market, history=False):
                self._stop_waiting((market, "ticker", ""))
            case events.Signal(name) if name == COMPLAINED:
                self._complained.set()

    async def _bound_hold(self, market: str) -> None:
        """A decoder tells the time only by frames, and none may come. The pong lets it apply what it holds."""
        await asyncio.sleep(HOLD_SECONDS)
        self.report(events.Resync(market, OVERDUE, Status.UNVERIFIED))
        self.spawn(self.ping(self._socket))

    def _end_hold(self, market: str) -> None:
        if hold := self._holds.pop(market, None):
            hold.cancel()

    def _streams_of(self, *topics: Topic) -> list[Stream]:
        streams = []
        for topic in topics:
            names = {
                "book": [self._book_topic],
                "trades": ["trade"],
                "candles": [f"kline_{topic.interval}"],
                "ticker": ["realtimes", "markPrice"] if topic.market.kind == "perpetual" else ["realtimes"],
            }
            streams += [Stream(name, topic.market.native) for name in names[topic.channel]]
        return streams

    async def _chase(self, answers: dict[Topic, asyncio.Event]) -> None:
        """An error names no symbol and may have cost a whole batch, so each silent stream is asked for alone."""
        await self._subscriptions.sent(self._streams_of(*answers))
        await _wait(self._complained, FIRST_FRAME_SECONDS)
        await asyncio.sleep(_REPLAY_SECONDS)
        for topic, answer in answers.items():
            if not answer.is_set():
                self._subscriptions.add(streams := self._streams_of(topic), alone=True)
                await self._subscriptions.sent(streams)
        await asyncio.sleep(FIRST_FRAME_SECONDS)
        for topic, answer in answers.items():
            if not answer.is_set():
                self._noted.add(_name(topic))
                self.report(events.Note(topic.market.key, topic.channel, _UNANSWERED))

    def _stop_waiting(self, name: _Name) -> None:
        if answer := self._unanswered.pop(name, None):
            answer.set()
            if name in self._noted:
                self._noted.remove(name)
                self.report(events.Note(name[0], name[1], ""))

    async def _poll_funding(self) -> None:
        while True:
            await asyncio.sleep(FUNDING_EVERY)
            for market in [topic.market for topic in self.subscribed if topic.channel == "ticker"]:
                if market.kind == "perpetual":
                    await self._fetch_extra(_FUNDING, market)

    async def _fetch_extra(self, path: str, market: Market) -> None:
        """Figures that the market can do without, or that its stream will bring."""
        try:
            await self.fetch(Request(path, {"symbol": market.native}))
        except Refused:
            raise
        except FeedError as error:
            self.report(events.VenueError(f"{market.symbol}, {path.rpartition('/')[2]}: {error.cause}"))


def _name(topic: Topic) -> _Name:
    return topic.market.key, topic.channel, topic.interval


async def _wait(event: asyncio.Event, seconds: float) -> None:
    with suppress(TimeoutError):
        async with asyncio.timeout(seconds):
            await event.wait()
