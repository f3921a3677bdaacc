"""Everything known about one market."""

from dataclasses import replace
from decimal import Decimal

from tui.model import events
from tui.model.events import Event
from tui.model.market import Want, everything
from tui.model.market_data import Candle, Channel
from tui.model.status import Health, Status
from tui.model.times import interval_seconds
from tui.stores.book import LOADING, BookStore
from tui.stores.candles import CandleStore
from tui.stores.flow import FlowStore
from tui.stores.health import LinkStore
from tui.stores.profile import ProfileStore
from tui.stores.store import Store
from tui.stores.tape import TapeStore
from tui.stores.ticker import TickerStore

_TRUST_CHANGES = (events.BookSnapshot, events.Resync, events.BookUnavailable, events.StreamStopped)
_NOT_FOLLOWED = Health(Status.SYNCING, "subscribing")
_CANDLE_DELAY_SECONDS = 5.0
"""Binance sends a candle every 2 s. After this long, the venue's own figures have the last word."""
_MOST_UNSUMMED_TRADES = 100
"""They are read for each frame, which a burst must not slow."""


class MarketStore(Store):
    """Its own `version` follows what is wanted and the notes. Each part has a version of its own."""

    def __init__(self, key: str, link: LinkStore, want: Want | None) -> None:
        self.key = key
        self.link = link
        self.want = want
        """None until the connection follows this market."""
        self.book = BookStore()
        self.tape = TapeStore()
        self.ticker = TickerStore()
        self.profile = ProfileStore()
        self.flow = FlowStore()
        self.series: dict[str, CandleStore] = {}
        self.notes: dict[Channel, str] = {}
        self.stopped: dict[Channel, str] = {}
        self._next_advance = 0.0

    def candles(self, interval: str) -> CandleStore:
        return self.series.get(interval) or CandleStore()

    def forming(self, interval: str, now: float) -> Candle:
        """The newest candle, with the prices of the trades that it may not have summed up yet."""
        candle = self.series[interval].candles[-1]
        if not self.health_of("trades").live:
            return candle
        since = max(candle.time, now + self.flow.clock_offset - _CANDLE_DELAY_SECONDS)
        end = candle.time + interval_seconds(interval)
        prices = [trade.price for trade in self.tape.between(since, end, _MOST_UNSUMMED_TRADES)]
        if not prices:
            return candle
        return replace(candle, high=max(candle.high, *prices), low=min(candle.low, *prices), close=prices[-1])

    @property
    def feed_health(self) -> Health:
        """For the market's streams as a whole."""
        if self.book.health.status is Status.OFFLINE:
            return self.book.health
        if self.want is None and self.link.health.live:
            return _NOT_FOLLOWED
        return self.link.health

    @property
    def health(self) -> Health:
        """For the book. It is live only while the connection is."""
        stream = self.health_of("book")
        return self.book.health if stream.live else stream

    def health_of(self, channel: Channel) -> Health:
        """For one stream, which can die while the others flow."""
        feed = self.feed_health
        return Health(Status.STALE, self.stopped[channel]) if feed.live and self.stopped.get(channel) else feed

    @property
    def last_price(self) -> Decimal | None:
        trade, ticker = self.tape.last, self.ticker.current
        if ticker and ticker.last is not None and (trade is None or (ticker.time or 0) > trade.time):
            return ticker.last
        return trade.price if trade else None

    def apply(self, event: events.MarketEvent, now: float) -> list[Event]:
        """Returns what took effect, and what follows from it."""
        want = self.want
        # Deltas far outnumber all other events, so they go first.
        if type(event) is events.BookDelta:
            if now >= self._next_advance:
                self.advance(now)
            return self.book.update(event, now) if want and want.book else []
        if want is None or not _is_wanted(event, want):
            return []
        self.advance(now, due_only=not isinstance(event, _TRUST_CHANGES))
        match event:
            case events.BookSnapshot():
                return self.book.load(event, now)
            case events.TradesUpdate():
                return self._add_trades(event)
            case events.CandlesUpdate(_, interval, candles, history):
                self.series.setdefault(interval, CandleStore()).merge(candles, history)
            case events.TickerUpdate():
                self.ticker.replace(event.ticker)
            case events.MarkUpdate():
                self.ticker.update_mark(event)
            case events.Resync():
                self.book.doubt(event)
            case events.BookUnavailable():
                self.book.distrust(event.health)
            case events.Note(_, channel, text):
                self.notes[channel] = text
                self.touch()
            case events.StreamStopped(_, channel, cause):
                self.stopped[channel] = cause
                if cause and channel == "trades":
                    self.tape.interrupt()
                self.touch()
        return [event]

    def follow(self, want: Want) -> None:
        """Data that is no longer kept up to date is dropped, so it cannot pass for current."""
        held = self.want or everything()
        if held.book and not want.book:
            self.book, self.flow, self.profile = BookStore(), FlowStore(), ProfileStore()
        if held.trades and not want.trades:
            self.tape = TapeStore()
        self.series = {interval: series for interval, series in self.series.items() if interval in want.intervals}
        self.stopped = {channel: cause for channel, cause in self.stopped.items() if want.includes(channel)}
        self.want = want
        self.touch()

    def interrupt(self) -> None:
        self.book.distrust(LOADING)
        self.tape.interrupt()
        self.stopped.clear()

    def advance(self, now: float, due_only: bool = False) -> None:
        if (now >= self._next_advance or not due_only) and self.want and self.want.book:
            self._next_advance = now // 1 + 1
            trusted = self.health.live
            self.profile.advance(now, self.book, trusted)
            self.flow.advance(now, self.book, trusted)

    def _add_trades(self, event: events.TradesUpdate) -> list[Event]:
        new = self.tape.add(event.trades, event.history)
        if new:
            self.profile.add_trades(new, event.history)
            self.flow.add_trades(new, event.history)
        return [events.TradesUpdate(event.market, new, event.history)]


def _is_wanted(event: events.MarketEvent, want: Want) -> bool:
    """Frames of a dropped subscription can still be on their way."""
    if isinstance(event, events.BookSnapshot | events.Resync):
        return want.book
    if isinstance(event, events.TradesUpdate):
        return want.trades
    return not isinstance(event, events.CandlesUpdate) or event.interval in want.intervals
