"""One market's truth: a matching book, with the trades and candles that it makes."""

from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import Decimal
from itertools import dropwhile, islice, takewhile

from tui.simulator.market.bars import Bar, Bars
from tui.simulator.market.book import SIDES, Book, BookSide, Levels
from tui.simulator.market.listing import EXACT, Amount, Listing, whole_units
from tui.simulator.market.records import BookState, Candle, Level, Side, Ticker, Trade, Update

BOOK_SIDE: dict[str, BookSide] = {"bid": "bid", "buy": "bid", "ask": "ask", "sell": "ask"}
OPPOSITE: dict[Side, Side] = {"buy": "sell", "sell": "buy"}


@dataclass(eq=False)
class Resting:
    """An account's order in the book. It is first in its level's queue."""

    side: BookSide
    ticks: int
    lots: int
    on_fill: Callable[[Decimal], object]


class Market:
    def __init__(
        self, listing: Listing, now: Callable[[], float], on_update: Callable[["Market", Update], None]
    ) -> None:
        self.listing = listing
        self.symbol, self.base, self.quote, self.kind = listing.symbol, listing.base, listing.quote, listing.kind
        self.tick, self.step = Decimal(listing.tick), Decimal(listing.step)
        self.book = Book(sequence=900_000)
        self.bars = Bars()
        self.trades: deque[Trade] = deque(maxlen=5000)
        self.last_price = Decimal(listing.price)
        self.last_trade_id = 5_000_000
        self.replacements = 0  # how often a script has set the whole book
        self._now = now
        self._on_update = on_update
        self._resting: dict[tuple[BookSide, int], list[Resting]] = {}
        self._new_trades: list[Trade] = []
        self._published: deque[tuple[float, int]] = deque(maxlen=6000)

    def price(self, ticks: int) -> Decimal:
        return EXACT.multiply(self.tick, ticks)

    def size(self, lots: int) -> Decimal:
        return EXACT.multiply(self.step, lots)

    # The truth

    @property
    def sequence(self) -> int:
        return self.book.sequence

    def bids(self, n: int | None = None) -> list[Level]:
        return self._levels(self.book.sides["bid"].top(n))

    def asks(self, n: int | None = None) -> list[Level]:
        return self._levels(self.book.sides["ask"].top(n))

    def book_at(self, sequence: int, n: int | None = None) -> BookState:
        """Raises LookupError for a sequence that is forgotten or yet to come."""
        return self._states([sequence], n)[0]

    def recent_books(self, seconds: float, n: int | None = None) -> list[BookState]:
        """Every published state that was current within the last `seconds`, oldest first."""
        since, sequences = self._now() - seconds, []
        for time, sequence in reversed(self._published):
            if sequence < self.book.oldest_sequence:
                break
            sequences.append(sequence)
            if time < since:
                break
        return self._states(sequences, n)[::-1]

    def candles(
        self, interval: str = "1m", limit: int = 1500, start: float | None = None, end: float | None = None
    ) -> list[Candle]:
        """Candles opening from `start` to `end`, oldest first: the first `limit` with a start, else the last."""
        bars = self.bars.grouped(interval)
        if end is not None:
            bars = dropwhile(lambda bar: bar.time > end, bars)
        chosen = islice(bars, limit) if start is None else takewhile(lambda bar: bar.time >= start, bars)
        return [self._candle(bar) for bar in list(chosen)[::-1][:limit]]

    def ticker(self) -> Ticker:
        last, bid, ask = self.last_price, next(iter(self.bids(1)), None), next(iter(self.asks(1)), None)
        if (bar := self.bars.day(self._now())) is None:
            return Ticker(last, last, last, last, Decimal(0), Decimal(0), 0, bid, ask)
        day = self._candle(bar)
        return Ticker(last, day.open, day.high, day.low, day.volume, day.quote_volume, day.trades, bid, ask)

    # Scripting. Each call is published at once.

    def set_book(self, bids: Iterable[tuple[Amount, Amount]], asks: Iterable[tuple[Amount, Amount]]) -> None:
        """Replace the book. The accounts' orders stay open, but no longer rest in it."""
        wanted = [
            {whole_units(price, self.tick): whole_units(size, self.step) for price, size in levels}
            for levels in (bids, asks)
        ]
        self._resting.clear()
        self.replacements += 1
        # Removals go first, so that no state on the way is crossed.
        for side, levels in zip(SIDES, wanted, strict=True):
            for ticks in self.book.sides[side].lots.keys() - levels.keys():
                self.book.set(side, ticks, 0)
        for side, levels in zip(SIDES, wanted, strict=True):
            for ticks, lots in levels.items():
                self.book.set(side, ticks, lots)
        self.publish()

    def set_level(self, side: str, price: Amount, size: Amount) -> None:
        """`side` is `bid` or `ask`; a size of zero removes the level."""
        ticks, lots = whole_units(price, self.tick), whole_units(size, self.step)
        self._resting.pop((BOOK_SIDE[side], ticks), None)
        self.book.set(BOOK_SIDE[side], ticks, lots)
        self.publish()

    def take(self, side: Side, quantity: Amount) -> list[Trade]:
        """Someone else's market order."""
        trades = self.match(side, whole_units(quantity, self.step))
        self.publish()
        return trades

    def announce_false_bid(self) -> bool:
        """Publish a bid above the best ask, in sequence, that the true book never holds."""
        asks = self.book.sides["ask"]
        if asks:
            self.book.announce("bid", asks.price() + 1, asks.lots[asks.price()], 0)
            self.publish()
        return bool(asks)

    # For the crowd and the accounts, in ticks and lots. They publish when they are done.

    def offer(self, side: BookSide, ticks: int, lots: int) -> None:
        """Set the crowd's part of a level."""
        if own := self._resting.get((side, ticks)):
            lots += sum(order.lots for order in own)
        self.book.set(side, ticks, lots)

    def rest(self, order: Resting) -> None:
        self._resting.setdefault((order.side, order.ticks), []).append(order)
        self.book.set(order.side, order.ticks, self.book.sides[order.side].lots.get(order.ticks, 0) + order.lots)

    def withdraw(self, order: Resting, lots: int) -> None:
        queue = self._resting.get((order.side, order.ticks), [])
        if order not in queue:
            return
        self.book.set(order.side, order.ticks, self.book.sides[order.side].lots[order.ticks] - lots)
        self._shrink(order, lots)

    def match(self, side: Side, lots: int, limit: int | None = None) -> list[Trade]:
        hit = BOOK_SIDE[OPPOSITE[side]]
        ladder, trades = self.book.sides[hit], []
        while lots and ladder and (limit is None or (limit - ladder.price()) * ladder.outward >= 0):
            ticks = ladder.price()
            traded = min(lots, ladder.lots[ticks])
            lots -= traded
            self.book.set(hit, ticks, ladder.lots[ticks] - traded)
            trades.append(self.record(self._now(), side, ticks, traded, self.sequence))
            for order in list(self._resting.get((hit, ticks), ())):
                if filled := min(traded, order.lots):
                    traded -= filled
                    self._shrink(order, filled)
                    order.on_fill(self.size(filled))
        self._new_trades += trades
        return trades

    def record(self, time: float, side: Side, ticks: int, lots: int, sequence: int) -> Trade:
        self.last_trade_id += 1
        self.last_price = self.price(ticks)
        trade = Trade(self.last_trade_id, time, self.last_price, self.size(lots), side, sequence)
        self.trades.append(trade)
        self.bars.record(time, ticks, lots, side == "buy")
        return trade

    def publish(self) -> None:
        if not self.book.unpublished:
            return
        update = Update(self._now(), self.book.unpublished, self._new_trades)
        self.book.unpublished, self._new_trades = [], []
        self._published.append((update.time, self.sequence))
        self._on_update(self, update)

    def _shrink(self, order: Resting, lots: int) -> None:
        order.lots -= lots
        if not order.lots:
            queue = self._resting[order.side, order.ticks]
            queue.remove(order)
            if not queue:
                del self._resting[order.side, order.ticks]

    def _levels(self, levels: Levels) -> list[Level]:
        return [(self.price(ticks), self.size(lots)) for ticks, lots in levels]

    def _states(self, sequences: list[int], n: int | None) -> list[BookState]:
        return [BookState(self._levels(bids), self._levels(asks)) for bids, asks in self.book.states(sequences, n)]

    def _candle(self, bar: Bar) -> Candle:
        return Candle(
            bar.time,
            self.price(bar.open),
            self.price(bar.high),
            self.price(bar.low),
            self.price(bar.close),
            self.size(bar.lots),
            EXACT.multiply(self.size(bar.value), self.tick),
            self.size(bar.bought_lots),
            EXACT.multiply(self.size(bar.bought_value), self.tick),
            bar.trades,
        )
