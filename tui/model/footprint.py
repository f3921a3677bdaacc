"""Traded volume by time and price, split by who took the trade. Every volume is exact."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from tui.model.market_data import Trade
from tui.model.numbers import ZERO


class Volume(NamedTuple):
    sold: Decimal = ZERO
    """Into the bid."""
    bought: Decimal = ZERO
    """From the ask."""
    unsided: Decimal = ZERO

    @property
    def total(self) -> Decimal:
        return self.sold + self.bought + self.unsided

    @property
    def delta(self) -> Decimal:
        return self.bought - self.sold

    def plus(self, other: "Volume") -> "Volume":
        return Volume(self.sold + other.sold, self.bought + other.bought, self.unsided + other.unsided)


@dataclass(slots=True)
class Bar:
    """It has at least one trade. A bucket is a price divided by the step, rounded down."""

    time: int
    first: Trade
    last: Trade
    levels: dict[int, Volume] = field(default_factory=dict)
    delta: Decimal = ZERO

    @property
    def volume(self) -> Decimal:
        return sum((volume.total for volume in self.levels.values()), ZERO)

    @property
    def point_of_control(self) -> int:
        """The bucket that traded most. Of equals, the lowest."""
        return max(self.levels, key=lambda bucket: (self.levels[bucket].total, -bucket))

    def add(self, trade: Trade, step: Decimal) -> None:
        """Trades may come in any order."""
        self._put(int(trade.price // step), volume_of(trade))
        if (trade.time, trade.sequence) < (self.first.time, self.first.sequence):
            self.first = trade
        if (trade.time, trade.sequence) >= (self.last.time, self.last.sequence):
            self.last = trade

    def absorb(self, later: "Bar", factor: int) -> None:
        """`later` has buckets `factor` times as fine."""
        self.last = later.last
        for bucket, volume in later.levels.items():
            self._put(bucket // factor, volume)

    def _put(self, bucket: int, volume: Volume) -> None:
        held = self.levels.get(bucket)
        self.levels[bucket] = held.plus(volume) if held else volume
        self.delta += volume.delta


def volume_of(trade: Trade) -> Volume:
    if trade.side is None:
        return Volume(unsided=trade.quantity)
    return Volume(bought=trade.quantity) if trade.side == "buy" else Volume(sold=trade.quantity)


def merged(bars: Iterable[Bar], seconds: int, factor: int = 1) -> dict[int, Bar]:
    """Longer bars with coarser buckets, by time. `bars` run oldest first."""
    longer: dict[int, Bar] = {}
    for bar in bars:
        time = bar.time - bar.time % seconds
        if time not in longer:
            longer[time] = Bar(time, bar.first, bar.last)
        longer[time].absorb(bar, factor)
    return longer
