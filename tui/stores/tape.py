"""Recent trades, each counted once, with the holes that outages leave."""

from bisect import bisect_left, insort
from collections.abc import Sequence
from operator import attrgetter

from tui.model.market_data import Trade
from tui.stores.store import Store

MAX_TRADES = 2000
_SLACK = 200
_time = attrgetter("time")


def order(trade: Trade) -> tuple[float, int]:
    return trade.time, trade.sequence


class TapeStore(Store):
    def __init__(self) -> None:
        self.trades: list[Trade] = []
        """Oldest first."""
        self.holes: set[str] = set()
        """Ids of the trades after which others may be missing."""
        self.dropped = 0
        """How many of the oldest trades have gone, in all."""
        self._ids: set[str] = set()
        self._dropped_up_to: tuple[float, int] | None = None

    @property
    def last(self) -> Trade | None:
        return self.trades[-1] if self.trades else None

    def between(self, start: float, end: float, most: int) -> list[Trade]:
        """The last `most` from `start` up to, but not at, `end`."""
        first, after = (bisect_left(self.trades, time, key=_time) for time in (start, end))
        return self.trades[max(first, after - most) : after]

    def add(self, trades: Sequence[Trade], history: bool) -> list[Trade]:
        """Returns those that are new, oldest first."""
        new = []
        for trade in sorted(trades, key=order):
            if history and trade.id in self.holes:
                # History is contiguous, so reaching back to the hole's start fills it.
                self.holes.discard(trade.id)
                self.touch()
            if trade.id in self._ids or (self._dropped_up_to and order(trade) <= self._dropped_up_to):
                continue
            self._ids.add(trade.id)
            insort(self.trades, trade, key=order)
            new.append(trade)
        if new:
            self._trim()
            self.touch()
        return new

    def interrupt(self) -> None:
        if self.trades:
            self.holes.add(self.trades[-1].id)
            self.touch()

    def _trim(self) -> None:
        if len(self.trades) > MAX_TRADES + _SLACK:
            dropped = {trade.id for trade in self.trades[:-MAX_TRADES]}
            self._dropped_up_to = order(self.trades[-MAX_TRADES - 1])
            self._ids -= dropped
            self.holes -= dropped
            self.dropped += len(dropped)
            del self.trades[:-MAX_TRADES]
