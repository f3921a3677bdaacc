"""Size added to or pulled from one side of a book in the last few seconds, net of what traded."""

from collections import deque
from decimal import Decimal
from typing import NamedTuple

from tui.model.book import BookSide
from tui.model.numbers import ZERO
from tui.stores.store import Store

WINDOW_SECONDS = 5
WATCHED_LEVELS = 250
_MOST_SAMPLES = 4 * WINDOW_SECONDS
_MOST_UNMATCHED = 4 * WATCHED_LEVELS

Sizes = dict[Decimal, Decimal]


class _Sample(NamedTuple):
    time: float
    changes: Sizes
    reach: Decimal | None
    """The worst price that was compared. None for the whole side."""


class SizeChanges(Store):
    """Trades and the book come on separate streams, so a trade may explain a fall one sample before or after it.

    What trades do not explain was pulled. What traded without the level falling was put back, so it was added.
    """

    def __init__(self) -> None:
        self._samples: deque[_Sample] = deque(maxlen=_MOST_SAMPLES)
        self._sizes: Sizes | None = None
        self._reach: Decimal | None = None
        self._book_version = -1
        self._traded: Sizes = {}
        self._traded_earlier: Sizes = {}

    def by_row(self, side: BookSide, step: Decimal, now: float) -> Sizes:
        """Positive for added. A row that was not watched whole throughout is left out."""
        samples = [sample for sample in self._samples if sample.time > now - WINDOW_SECONDS]
        reach = _nearest(side, *(sample.reach for sample in samples))
        by_price: Sizes = {}
        for sample in samples:
            for price, change in sample.changes.items():
                by_price[price] = by_price.get(price, ZERO) + change
        rows: Sizes = {}
        for price, change in by_price.items():
            # A price that is its own row is kept as the key: a Decimal's hash is slow, and that one's is known.
            row = side.bucket(price, step) if price % step else price
            rows[row] = rows.get(row, ZERO) + change
        return {row: change for row, change in rows.items() if change and _within(side, row, reach)}

    def note_trade(self, price: Decimal, quantity: Decimal) -> None:
        if self._sizes is None or len(self._traded) >= _MOST_UNMATCHED:
            return
        left = _explain(self._samples[-1].changes, price, quantity) if self._samples else quantity
        if left != quantity:
            self.touch()
        if left:
            self._traded[price] = self._traded.get(price, ZERO) + left

    def sample(self, now: float, side: BookSide, book_version: int) -> None:
        before, changes, reach = self._sizes, {}, self._reach
        if before is None or book_version != self._book_version:
            levels = side.top(WATCHED_LEVELS)
            sizes = self._sizes = dict(levels)
            self._reach = levels[-1][0] if len(side) > WATCHED_LEVELS else side.edge
            self._book_version = book_version
            if before is None:
                return
            reach = _nearest(side, reach, self._reach)
            changes = {price: size - old for price, size in levels if size != (old := before.get(price, ZERO))}
            changes |= {price: -before[price] for price in before.keys() - sizes.keys()}
        for price, quantity in self._traded_earlier.items():
            changes[price] = changes.get(price, ZERO) + quantity
        unexplained = ((price, _explain(changes, price, quantity)) for price, quantity in self._traded.items())
        self._traded_earlier, self._traded = {price: left for price, left in unexplained if left}, {}
        if changes or any(sample.changes for sample in self._samples):
            self.touch()
        while self._samples and self._samples[0].time <= now - WINDOW_SECONDS:
            self._samples.popleft()
        self._samples.append(_Sample(now, changes, reach))

    def forget(self) -> None:
        """What changed while the book was not trusted cannot be told."""
        if self._sizes is not None:
            self._sizes, self._traded, self._traded_earlier = None, {}, {}
            self._samples.clear()
            self.touch()


def _explain(changes: Sizes, price: Decimal, traded: Decimal) -> Decimal:
    """Sets what traded against a fall at that price, and returns what is left of it."""
    explained = min(traded, max(ZERO, -changes.get(price, ZERO)))
    if explained:
        changes[price] += explained
    return traded - explained


def _nearest(side: BookSide, *reaches: Decimal | None) -> Decimal | None:
    limits = [reach for reach in reaches if reach is not None]
    return (max if side.is_bid else min)(limits) if limits else None


def _within(side: BookSide, price: Decimal, reach: Decimal | None) -> bool:
    return reach is None or (price >= reach if side.is_bid else price <= reach)
