"""Which times and prices the flow screen shows, and which of its trades may be missing."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from math import inf

from tui.model.market import Market
from tui.model.round_steps import round_step
from tui.stores.flow import FlowStore
from tui.stores.market import MarketStore
from tui.ui.look import Look

_MOST_FILLED = Decimal("0.85")
_TOO_COARSE = 3
_ONE = Decimal(1)


@dataclass(frozen=True, slots=True)
class Band:
    """A run of price buckets, top first, with `per_line` of them to a line."""

    step: Decimal
    top: int
    lines: int
    per_line: int

    @property
    def buckets(self) -> range:
        return range(self.top, self.top - self.lines * self.per_line, -1)

    def y(self, price: Decimal) -> float:
        """Lines below the top edge, with each bucket's price in its middle."""
        return (float(self.top - price / self.step) + 0.5) / self.per_line

    def labels(self) -> Iterator[tuple[int, Decimal]]:
        line_step = self.step * self.per_line
        every = int(min(round_step(line_step * (3 if self.lines > 8 else 2), line_step), 5 * line_step) / self.step)
        for index, bucket in enumerate(self.buckets):
            if bucket >= 0 and not bucket % every:
                yield index // self.per_line, bucket * self.step


@dataclass
class FlowView:
    """What the user has chosen. None follows the market."""

    seconds: int | None = None
    """To a column or a bar."""
    end: int | None = None
    step: Decimal | None = None
    centre: Decimal | None = None
    band: Band | None = None
    """As last drawn."""

    def fit(self, low: Decimal, high: Decimal, focus: Decimal, unit: Decimal, lines: int, per_line: int) -> Band:
        """It holds still for as long as it shows `low` to `high`, or where they cannot fit, `focus`."""
        held, count = self.band, lines * per_line
        step = self.step or unit * round_step((high - low) / (count * _MOST_FILLED * unit), _ONE)
        if held and not self.step and (step <= held.step < _TOO_COARSE * step or self.centre is not None):
            step = held.step
        if (high - low) / step > count - 2:
            low, high = (focus + sign * step * (count // 4) for sign in (-1, 1))
        is_alike = held and (held.step, held.lines, held.per_line) == (step, lines, per_line)
        if held and is_alike and self.centre is None and held.y(high) >= 0 and low >= held.buckets[-1] * step:
            return held
        top = int((self.centre if self.centre is not None else (low + high) / 2) // step) + count // 2
        self.band = Band(step, top + (-top - 1) % per_line, lines, per_line)
        return self.band

    def regroup(self, coarser: bool, unit: Decimal) -> None:
        if band := self.band:
            units = band.step / unit
            if not coarser:
                self.step = unit * round_step(units / 3, _ONE)
            elif band.buckets[-1] > 0:
                self.step = unit * round_step(units + 1, _ONE)

    def scroll(self, sign: int) -> None:
        if band := self.band:
            count = len(band.buckets)
            middle = band.top - count // 2 if self.centre is None else self.centre // band.step
            self.centre = max(0, middle + sign * max(1, band.lines // 6) * band.per_line) * band.step


@dataclass(frozen=True)
class FlowScene:
    look: Look
    market: Market
    store: MarketStore
    width: int
    height: int
    label_width: int
    seconds: int
    end: int
    """On the venue's clock, just after the rightmost column."""
    now: float
    """On the venue's clock."""
    unit: Decimal
    """The finest grouping."""

    @property
    def flow(self) -> FlowStore:
        return self.store.flow

    @property
    def axis_x(self) -> int:
        return max(0, self.width - self.label_width - 2)

    def factor(self, band: Band) -> int:
        """The store's buckets to one of the band's."""
        return int(band.step / (self.flow.step or band.step))

    def times(self, count: int) -> range:
        return range(self.end - count * self.seconds, self.end, self.seconds)


def trade_gaps(store: MarketStore) -> list[tuple[float, float]]:
    """When trades may be missing. The tape knows its own holes; before it begins, the book's gaps stand for them."""
    flow, tape = store.flow, store.tape
    offset, begins = flow.clock_offset, tape.trades[0].time if tape.trades else inf
    gaps = [
        (span.start + offset, span.end + offset)
        for span in flow.spans
        if span.liquidity is None and span.start + offset < begins and flow.since is not None and flow.since < begins
    ]
    if tape.holes:
        gaps += [(trade.time, later.time) for trade, later in pairwise(tape.trades) if trade.id in tape.holes]
    if tape.last and not store.health_of("trades").live:
        gaps.append((tape.last.time, inf))
    return gaps


def overlaps(gaps: list[tuple[float, float]], start: float, end: float) -> bool:
    return any(opened < end and closed > start for opened, closed in gaps)
