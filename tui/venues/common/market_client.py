"""Keeps a venue's subscriptions equal to what is wanted. A venue says only how to subscribe and fetch."""

import asyncio
from abc import abstractmethod
from collections.abc import Awaitable, Callable, Coroutine, Mapping
from functools import partial
from types import MappingProxyType
from typing import Any

from tui.model import events
from tui.model.catalog import UnknownMarket
from tui.model.errors import FeedError, Refused
from tui.model.events import Event
from tui.model.market import Market, Wants, symbol_of
from tui.model.market_data import Channel
from tui.model.status import LIVE, Health, Status
from tui.net.backoff import Backoff
from tui.net.budget import urgency
from tui.venues.common.book_keeper import BookKeeper
from tui.venues.common.client import BaseClient
from tui.venues.common.link import Link
from tui.venues.common.stream_watch import StreamWatch
from tui.venues.common.topic import Topic, topics_for

IDLE_SECONDS = 60.0
_DATA = (events.BookSnapshot, events.TradesUpdate, events.TickerUpdate, events.CandlesUpdate)


class MarketClient(BaseClient):
    snapshot_on_subscribe = False
    """Whether subscribing to a book brings its first snapshot."""
    audit_every: float | None = None
    """Seconds between fresh snapshots of a busy book, where the protocol can hide a loss."""
    stream_grace: Mapping[Channel, float] = MappingProxyType({"book": 3, "trades": 10, "ticker": 15, "candles": 15})
    """How long each pushed stream may owe a message. Leave out one that is polled."""

    def __init__(self, link: Link) -> None:
        super().__init__(link)
        self.subscribed: dict[Topic, list[asyncio.Task[None]]] = {}
        self.loading: set[asyncio.Task[Any] | None] = set()
        """The tasks that are subscribing or fetching history right now."""
        self._wants: Wants = {}
        self._ranks: dict[str, int] = {}
        self._changed = asyncio.Event()
        self._start_over_pace = Backoff(first=20.0, cap=600.0)
        self._start_over_at = float("-inf")
        self._elapsed = asyncio.get_running_loop().time
        self._complaint = (float("-inf"), "")
        self._keepers: dict[str, BookKeeper] = {}
        self._streams = StreamWatch(self, set())

    @abstractmethod
    async def connect(self) -> None:
        """Opens the socket."""

    @abstractmethod
    async def subscribe(self, topics: list[Topic]) -> None:
        """Returns once the venue has them, as far as that can be known. Snapshots and history load after it."""

    @abstractmethod
    async def unsubscribe(self, topics: list[Topic]) -> None: ...

    @abstractmethod
    async def fetch_book(self, market: Market) -> bool:
        """Asks for a snapshot. Returns True if it is still to come, on the socket."""

    @abstractmethod
    async def fetch_candles(self, market: Market, interval: str, before: float | None) -> None: ...

    async def fetch_trades(self, market: Market) -> None:
        """Recent trades, unless subscribing brings them."""

    async def fetch_tickers(self, markets: list[Market]) -> None:
        """First values, unless subscribing brings them."""

    def watch(self, wants: Wants) -> None:
        self._wants = wants
        self._ranks = {key: rank for rank, key in enumerate(wants)}
        self._changed.set()

    async def wait_until_wanted(self) -> None:
        while not self._wants:
            self._changed.clear()
            await self._changed.wait()

    async def serve(self) -> None:
        self.subscribed = {}
        self._keepers = {}
        self._older: dict[str, tuple[str, float] | None] = {}
        self._renewals: set[Topic] = set()
        self._streams = StreamWatch(self, self._streams.distrusted)
        await self.link.markets.load()
        await self.connect()
        self.set_health(LIVE)
        self.spawn(self._keep_watch())
        while True:
            self._changed.clear()
            await self._follow(self._wants)
            try:
                await asyncio.wait_for(self._changed.wait(), None if self._wants else IDLE_SECONDS)
            except TimeoutError:
                return

    def on_event(self, event: Event) -> None:
        if type(event) is events.BookDelta:
            self.data_flowed, now = True, self._elapsed()
            if keeper := self._keepers.get(event.market):
                keeper.hear_delta(now)
            self._streams.hear_delta(event.market, now)
        elif isinstance(event, events.MarketEvent):
            self.data_flowed = self.data_flowed or isinstance(event, _DATA)
            if keeper := self._keepers.get(event.market):
                keeper.hear(event)
            self._streams.hear(event)
        elif isinstance(event, events.Disconnected) and self.late:
            self._streams.distrusted |= self._keepers.keys()
        elif isinstance(event, events.VenueError):
            self._complaint = (self._elapsed(), event.text)

    def complaint_since(self, time: float) -> str:
        """An error frame seldom names the request that it answers, but its timing does."""
        return self._complaint[1] if self._complaint[0] >= time else ""

    def is_suspected(self, market: Market) -> bool:
        return market.key in self._streams.distrusted

    def can_afford_audit(self, market: Market) -> bool:
        """Audits of markets in the background never crowd out snapshots that are needed."""
        budget = self.link.gateway.budget
        return self._ranks.get(market.key) == 0 or budget.used < budget.limit.amount / 2

    def renew(self, topic: Topic) -> None:
        """Subscribes afresh, and loads what was missed."""
        self._renewals.add(topic)
        self._changed.set()

    def start_over_if_allowed(self, cause: str) -> None:
        """A new connection mends a dead stream. It is rationed: one bad market must not keep the others down."""
        now = self._elapsed()
        if now >= self._start_over_at:
            if now > self._start_over_at + 60:
                self._start_over_pace.reset()
            self._start_over_at = now + self._start_over_pace.next()
            self.end(FeedError(cause))

    def spawn_for(self, market: Market, work: Callable[[], Awaitable[None]]) -> "asyncio.Task[None]":
        """Runs `work` with the market's place in the queue for the request budget."""

        async def ranked() -> None:
            urgency.set(lambda: self._ranks.get(market.key, len(self._ranks)))
            await work()

        return self.spawn(ranked())

    async def _keep_watch(self) -> None:
        while True:
            await asyncio.sleep(1)
            self._streams.check()
            for keeper in list(self._keepers.values()):
                keeper.check_silence()

    async def _follow(self, wants: Wants) -> None:
        listed = self.link.listing.by_key
        if any(key not in listed for key in wants):
            await self._look_for_new_listings()
            listed = self.link.listing.by_key
        topics = dict.fromkeys(t for key, want in wants.items() if key in listed for t in topics_for(listed[key], want))
        renewals, self._renewals = self._renewals, set()
        removed = [topic for topic in self.subscribed if topic not in topics or topic in renewals]
        for topic in removed:
            self._drop(topic)
        added = [topic for topic in topics if topic not in self.subscribed]
        self.report(events.Watching(wants))
        self._streams.follow({key for key, want in wants.items() if want.book})
        for key in wants.keys() - listed.keys():
            unknown = UnknownMarket(key, self.link.listing.suggest(symbol_of(key)))
            self.report(events.BookUnavailable(key, Health(Status.OFFLINE, unknown.cause, unknown.remedy)))
        if removed:
            await self.unsubscribe(removed)
        if added:
            await self._add(added)
        self._load_older(wants)

    async def _look_for_new_listings(self) -> None:
        try:
            await self.link.markets.load(fresh=True)
        except FeedError as error:
            self.report(events.VenueError(error.cause))

    def _drop(self, topic: Topic) -> None:
        for task in self.subscribed.pop(topic):
            task.cancel()
        self._streams.forget(topic.market.key)
        if topic.channel == "book":
            del self._keepers[topic.market.key]

    async def _add(self, topics: list[Topic]) -> None:
        # Keepers listen first: a snapshot can arrive before `subscribe` returns.
        self._keepers |= {t.market.key: BookKeeper(self, t.market) for t in topics if t.channel == "book"}
        await self._counted(self.subscribe(topics))
        for topic in topics:
            self._streams.forget(topic.market.key)
            work = self._work_for(topic)
            self.subscribed[topic] = [self.spawn_for(topic.market, work)] if work else []
        if markets := [topic.market for topic in topics if topic.channel == "ticker"]:
            self.spawn_for(markets[0], partial(self._backfill, markets, "ticker", partial(self.fetch_tickers, markets)))

    def _work_for(self, topic: Topic) -> Callable[[], Coroutine[Any, Any, None]] | None:
        market = topic.market
        match topic.channel:
            case "book":
                return self._keepers[market.key].run
            case "trades":
                return partial(self._backfill, [market], "trades", partial(self.fetch_trades, market))
            case "candles":
                fetch = partial(self.fetch_candles, market, topic.interval, None)
                return partial(self._backfill, [market], "candles", fetch)
        return None

    def _load_older(self, wants: Wants) -> None:
        asked, self._older = self._older, {key: want.older for key, want in wants.items()}
        for key, older in self._older.items():
            market = self.link.listing.by_key.get(key)
            if older and market and older != asked.get(key):
                tasks = self.subscribed.get(Topic(market, "candles", older[0]))
                if tasks is not None:
                    work = partial(self._backfill, [market], "candles", partial(self.fetch_candles, market, *older))
                    tasks[:] = [*(task for task in tasks if not task.done()), self.spawn_for(market, work)]

    async def _backfill(self, markets: list[Market], channel: Channel, fetch: Callable[[], Awaitable[None]]) -> None:
        """History is retried on its own: live data does not wait for it."""
        pace, failed = Backoff(first=2.0, cap=120.0), False
        while any(market.key in self._wants for market in markets):
            try:
                await self._counted(fetch())
            except Refused:
                raise
            except FeedError as error:
                failed = True
                self._note(markets, channel, f"History is not loaded yet: {error.cause}.")
                await asyncio.sleep(max(pace.next(), error.retry_after or 0))
            else:
                if failed:
                    self._note(markets, channel, "")
                return

    async def _counted(self, work: Awaitable[None]) -> None:
        self.loading.add(task := asyncio.current_task())
        try:
            await work
        finally:
            # A moment later, so that the backfills which a subscription starts are counted before it ends.
            asyncio.get_running_loop().call_later(0.05, self.loading.discard, task)

    def _note(self, markets: list[Market], channel: Channel, text: str) -> None:
        for market in markets:
            self.report(events.Note(market.key, channel, text))
