"""Liquidity and traded volume over time."""

from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Sequence
from decimal import Decimal
from operator import attrgetter
from typing import NamedTuple

from tui.model.footprint import Bar, volume_of
from tui.model.liquidity import Liquidity
from tui.model.market_data import Trade
from tui.model.numbers import ZERO
from tui.model.round_steps import round_step
from tui.stores.book import BookStore
from tui.stores.study import Study

MAX_SPANS = 1200
MAX_LEVELS = 6000
"""Of traded volume, over all seconds."""
LONGEST_SILENCE = 30.0
"""A connection reports every second, so after this long without a word the machine was asleep."""
_FINEST_SHARE = Decimal("0.000015")
_CLOCK_READINGS = 16
_CLOCK_SLACK = 2.0


class Span(NamedTuple):
    start: float
    end: float
    liquidity: Liquidity | None
    """The book at its end. None where it could not be trusted."""


class FlowStore(Study):
    def __init__(self) -> None:
        self.step: Decimal | None = None
        """The width of a bucket, set by the first price seen."""
        self.spans: list[Span] = []
        """End to end on the local clock, from the first trusted book."""
        self.seconds: list[Bar] = []
        """Each second that had a trade, oldest first, on the venue's clock."""
        self.delta = ZERO
        """Bought less sold, of all the trades since `since`."""
        self.since: float | None = None
        self.history_version = 0
        """Changes when trades are backfilled."""
        self._now: float | None = None
        self._book_version = -1
        self._levels = 0
        self._dropped_up_to = -1
        self._leads: deque[float] = deque(maxlen=_CLOCK_READINGS)
        self._lead_is_due = False

    @property
    def clock_offset(self) -> int:
        """How far the venue's clock is ahead of ours. Delay only makes a trade look older, so the freshest tells."""
        lead = max(self._leads, default=0.0)
        return round(lead - 0.5) if abs(lead) > _CLOCK_SLACK else 0

    def advance(self, now: float, book: BookStore, trusted: bool) -> None:
        before, self._now, self._lead_is_due = self._now, now, trusted
        if before is not None and now < before:
            # The clock was set back, and that time will be lived again.
            self.spans = [span._replace(end=min(span.end, now)) for span in self.spans if span.start < now]
            self.touch()
        if before is None or now <= before:
            return
        liquidity = self._sample(book) if trusted and now - before <= LONGEST_SILENCE else None
        spans = self.spans
        if spans and spans[-1].liquidity is liquidity:
            spans[-1] = Span(spans[-1].start, now, liquidity)
        elif spans or liquidity:
            spans.append(Span(before, now, liquidity))
            del spans[:-MAX_SPANS]
        self.touch()

    def add_trades(self, trades: Sequence[Trade], history: bool) -> None:
        for trade in trades:
            if trade.time >= self._dropped_up_to + 1 and (step := self._step_for(trade.price)):
                self._add(trade, step)
        while self._levels > MAX_LEVELS and len(self.seconds) > 1:
            dropped = self.seconds.pop(0)
            self._levels -= len(dropped.levels)
            self._dropped_up_to = dropped.time
        self.touch()
        if history:
            self.history_version = self.version
        elif trades and self._lead_is_due and self._now is not None:
            self._leads.append(trades[-1].time - self._now)
            self._lead_is_due = False

    def spans_between(self, start: float, end: float) -> list[Span]:
        first = bisect_right(self.spans, start, key=attrgetter("end"))
        return self.spans[first : bisect_left(self.spans, end, key=attrgetter("start"))]

    def traded_between(self, start: float, end: float) -> list[Bar]:
        return self.seconds[self._index_at(start) : self._index_at(end)]

    def delta_before(self, time: float) -> Decimal:
        """The cumulative volume delta."""
        return self.delta - sum((bar.delta for bar in self.seconds[self._index_at(time) :]), ZERO)

    def _index_at(self, time: float) -> int:
        return bisect_left(self.seconds, time, key=attrgetter("time"))

    def _add(self, trade: Trade, step: Decimal) -> None:
        second = int(trade.time)
        index = self._index_at(second)
        if index == len(self.seconds) or self.seconds[index].time != second:
            self.seconds.insert(index, Bar(second, trade, trade))
        bar = self.seconds[index]
        self._levels -= len(bar.levels)
        bar.add(trade, step)
        self._levels += len(bar.levels)
        self.delta += volume_of(trade).delta
        self.since = trade.time if self.since is None else min(self.since, trade.time)

    def _sample(self, book: BookStore) -> Liquidity | None:
        """A book that has not changed is not read again."""
        if book.version == self._book_version and self.spans and self.spans[-1].liquidity:
            return self.spans[-1].liquidity
        self._book_version = book.version
        step = self._step_for(book.bids.best or book.asks.best)
        return Liquidity.of(book, step) if step else None

    def _step_for(self, price: Decimal | None) -> Decimal | None:
        if self.step is None and price:
            self.step = round_step(price * _FINEST_SHARE)
        return self.step
