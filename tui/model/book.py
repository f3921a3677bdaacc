"""The order book. Most sizes are replaced before anyone looks, so they stay as the venue's text until they are read.

An emptied level usually fills again soon. It keeps its place in the order, unseen, until the next sweep.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import lru_cache
from itertools import islice

from tui.model.numbers import MAX_DIGITS, ZERO, ceil_to, floor_to

Level = tuple[Decimal, Decimal]
RawLevels = Sequence[tuple[str, str]]
"""Prices and sizes as unsigned decimal text that a decoder has already checked, with no needless leading zeros."""

MAX_LEVELS = 20_000
"""What a sweep keeps. The next one comes when the side has grown by half."""

_EMPTY = "0." + "0" * 4 * MAX_DIGITS
"""As text, every spelling of zero sorts at or below this, and every other size above it."""

_read_size = lru_cache(maxsize=8192)(Decimal)


class BookSide:
    def __init__(self, is_bid: bool) -> None:
        self.is_bid = is_bid
        self.edge: Decimal | None = None
        """The worst price that is known. None when the side is complete."""
        self.best: Decimal | None = None
        self._sizes: dict[str, str] = {}
        """By the price's text."""
        self._prices: list[Decimal] = []
        self._texts: list[str] = []
        """Both lists ascend by price, and hold each price once."""
        self._sweep_at = 0

    def __bool__(self) -> bool:
        return self.best is not None

    def __len__(self) -> int:
        return sum(size > _EMPTY for size in self._sizes.values())

    def __iter__(self) -> Iterator[Level]:
        """Best first. Do not hold the iterator across an update."""
        prices, texts = (reversed(self._prices), reversed(self._texts)) if self.is_bid else (self._prices, self._texts)
        levels = zip(prices, map(self._sizes.__getitem__, texts), strict=True)
        return ((price, _read_size(size)) for price, size in levels if size > _EMPTY)

    def top(self, count: int) -> list[Level]:
        return list(islice(self, count))

    def knows(self, price: Decimal) -> bool:
        return self.edge is None or (price >= self.edge if self.is_bid else price <= self.edge)

    def size_at(self, price: Decimal) -> Decimal:
        index = bisect_left(self._prices, price)
        return _read_size(self._sizes[self._texts[index]]) if self._holds(index, price) else ZERO

    def load(self, levels: RawLevels, partial: bool) -> None:
        by_price = {Decimal(text): (text, size) for text, size in levels}
        self._rebuild([(price, *level) for price, level in sorted(by_price.items())], None, partial)

    def update(self, levels: RawLevels) -> None:
        """Each size is the level's new total, and zero removes it."""
        sizes = self._sizes
        known = len(sizes)
        sizes.update(levels)
        if len(sizes) > known:
            self._place(list(islice(reversed(sizes), len(sizes) - known)), levels)
        prices, texts, top = self._prices, self._texts, -1 if self.is_bid else 0
        while texts and sizes[texts[top]] <= _EMPTY:
            del sizes[texts[top]], texts[top], prices[top]
        self.best = prices[top] if prices else None
        if len(sizes) > self._sweep_at:
            self._rebuild(list(zip(prices, texts, map(sizes.__getitem__, texts), strict=True)), self.edge, False)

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

    def _holds(self, index: int, price: Decimal) -> bool:
        return index < len(self._prices) and self._prices[index] == price

    def _place(self, new_texts: list[str], levels: RawLevels) -> None:
        latest: dict[Decimal, str] = {}
        for text in new_texts:
            price = Decimal(text)
            if not self.knows(price):
                del self._sizes[text]
            elif not self._holds(index := bisect_left(self._prices, price), price):
                self._prices.insert(index, price)
                self._texts.insert(index, text)
            else:
                # A second spelling of a price, such as 1650 for 1650.00, takes over from the first.
                latest = latest or {Decimal(spelt): size for spelt, size in levels}
                del self._sizes[self._texts[index]]
                self._texts[index], self._sizes[text] = text, latest[price]

    def _rebuild(self, ascending: list[tuple[Decimal, str, str]], edge: Decimal | None, partial: bool) -> None:
        filled = [level for level in ascending if level[2] > _EMPTY]
        kept = filled[-MAX_LEVELS:] if self.is_bid else filled[:MAX_LEVELS]
        self._prices, self._texts = [price for price, _, _ in kept], [text for _, text, _ in kept]
        self._sizes = {text: size for _, text, size in kept}
        self._sweep_at = len(kept) * 3 // 2
        self.best, self.edge = None, edge
        if kept:
            low, high = self._prices[0], self._prices[-1]
            self.best, worst = (high, low) if self.is_bid else (low, high)
            self.edge = worst if partial or len(kept) < len(filled) else edge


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
