"""A compact picture of the book at one moment. Its sizes are floats, as they only ever choose a shade."""

from array import array
from dataclasses import dataclass
from decimal import Decimal
from itertools import islice
from math import inf
from typing import NamedTuple

from tui.model.book import BookSide, OrderBook

MOST_BUCKETS = 128
"""A side."""
_LARGEST_BUCKET = 2**31 - 1
_LARGEST_SIZE = 1e38


class SideSample(NamedTuple):
    best: Decimal | None
    buckets: "array[int]"
    """Prices in steps, best first. Bids round down and asks up."""
    sizes: "array[float]"
    edge: float
    """The furthest bucket whose size is known. Infinite for a whole side."""


@dataclass(frozen=True, slots=True, eq=False)
class Liquidity:
    bids: SideSample
    asks: SideSample

    @classmethod
    def of(cls, book: OrderBook, step: Decimal) -> "Liquidity":
        return cls(_sample(book.bids, step), _sample(book.asks, step))

    def grouped(self, factor: int) -> dict[int, float]:
        """Sizes by bucket, for buckets `factor` times as wide."""
        totals: dict[int, float] = {}
        for side, up in ((self.bids, 0), (self.asks, factor - 1)):
            for bucket, size in zip(side.buckets, side.sizes, strict=True):
                wider = (bucket + up) // factor
                totals[wider] = totals.get(wider, 0.0) + size
        return totals

    def knows(self, bucket: int, factor: int) -> bool:
        """Whether all of a wider bucket lies within the known book."""
        return self.bids.edge <= bucket * factor <= self.asks.edge


def _sample(side: BookSide, step: Decimal) -> SideSample:
    buckets, sizes, outward = array("i"), array("f"), -1 if side.is_bid else 1
    edge = outward * inf if side.edge is None else float(side.edge / step)
    for price, size in islice(side.grouped(step), MOST_BUCKETS + 1):
        bucket = int(price // step)
        if len(buckets) == MOST_BUCKETS or bucket > _LARGEST_BUCKET:
            edge = bucket - outward
            break
        buckets.append(bucket)
        sizes.append(min(float(size), _LARGEST_SIZE))
    return SideSample(side.best, buckets, sizes, edge)
