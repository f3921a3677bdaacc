"""The order book. Sizes stay as the venue's text until they are read: most are replaced before anyone looks."""

from bisect import bisect_left, insort
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import islice

from tui.model.numbers import ZERO, ceil_to, floor_to

Level = tuple[Decimal, Decimal]
RawLevels = Sequence[tuple[str, str]]
"""Prices and sizes as unsigned decimal text that a decoder has already checked."""

MAX_LEVELS = 20_000
_MAX_CACHED = 60_000


class _DecimalCache(dict[str, Decimal]):
    def __missing__(self, text: str) -> Decimal:
        if len(self) >= _MAX_CACHED:
            self.clear()
        value = self[text] = Decimal(text)
        return value


_prices = _DecimalCache()


class BookSide:
    def __init__(self, is_bid: bool) -> None:
        self.is_bid = is_bid
        self.edge: Decimal | None = None
        """The worst price that is known. None when the side is complete."""
        self._sizes: dict[Decimal, str] = {}
        self._ascending: list[Decimal] = []

    def __len__(self) -> int:
        return len(self._ascending)

    @property
    def best(self) -> Decimal | None:
        return self._ascending[-1 if self.is_bid else 0] if self._ascending else None

    def knows(self, price: Decimal) -> bool:
        return self.edge is None or (price >= self.edge if self.is_bid else price <= self.edge)

    def size_at(self, price: Decimal) -> Decimal:
        return Decimal(self._sizes.get(price, 0))

    def load(self, levels: RawLevels, partial: bool) -> None:
        self._sizes = {_prices[price]: size for price, size in levels if size.strip("0.")}
        self._ascending = sorted(self._sizes)
        self.edge = self._worst() if partial and self._ascending else None
        self._trim()

    def update(self, levels: RawLevels) -> None:
        """Each size is the level's new total, and zero removes it."""
        sizes, ascending = self._sizes, self._ascending
        for text, size in levels:
            price = _prices[text]
            if not size.strip("0."):
                if sizes.pop(price, None):
                    del ascending[bisect_left(ascending, price)]
            elif price in sizes:
                sizes[price] = size
            elif self.edge is None or self.knows(price):
                sizes[price] = size
                insort(ascending, price)
        if len(ascending) > MAX_LEVELS:
            self._trim()

    def __iter__(self) -> Iterator[Level]:
        """Best first. Do not hold the iterator across an update."""
        sizes = self._sizes
        return ((price, Decimal(sizes[price])) for price in self._best_first())

    def top(self, count: int) -> list[Level]:
        sizes = self._sizes
        return [(price, Decimal(sizes[price])) for price in islice(self._best_first(), count)]

    def bucket(self, price: Decimal, step: Decimal) -> Decimal:
        """Bids round down and asks up, so a grouped price is never better than the real one."""
        return floor_to(price, step) if self.is_bid else ceil_to(price, step)

    def grouped(self, step: Decimal) -> Iterator[Level]:
        """Non-empty buckets, best first. One that the edge cuts through is left out: its total is unknown."""
        is_bid = self.is_bid
        bucket, total = None, ZERO
        for price, size in self:
            if bucket is not None and (price >= bucket if is_bid else price <= bucket):
                total += size
                continue
            if bucket is not None:
                yield bucket, total
            bucket, total = self.bucket(price, step), size
        if bucket is not None and self.knows(bucket):
            yield bucket, total

    def _best_first(self) -> Iterable[Decimal]:
        return reversed(self._ascending) if self.is_bid else self._ascending

    def _worst(self) -> Decimal:
        return self._ascending[0 if self.is_bid else -1]

    def _trim(self) -> None:
        surplus = len(self._ascending) - MAX_LEVELS
        if surplus > 0:
            far = slice(None, surplus) if self.is_bid else slice(-surplus, None)
            for price in self._ascending[far]:
                del self._sizes[price]
            del self._ascending[far]
            self.edge = self._worst()


class OrderBook:
    def __init__(self) -> None:
        self.bids = BookSide(is_bid=True)
        self.asks = BookSide(is_bid=False)

    @property
    def spread(self) -> Decimal | None:
        bid, ask = self.bids.best, self.asks.best
        return None if bid is None or ask is None else ask - bid

    @property
    def mid(self) -> Decimal | None:
        bid, ask = self.bids.best, self.asks.best
        return None if bid is None or ask is None else (bid + ask) / 2

    @property
    def crossed(self) -> bool:
        bid, ask = self.bids.best, self.asks.best
        return bid is not None and ask is not None and bid >= ask
