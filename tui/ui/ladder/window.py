"""Which rows of the book are in view: a compact list around the spread, or a price axis that holds still."""

from collections.abc import Collection
from decimal import Decimal

from tui.model.book import BookSide, OrderBook
from tui.model.ladder import Rung, axis_rungs, listed_rungs, market_price
from tui.model.numbers import ZERO, floor_to

SPREAD = "spread"
UNKNOWN = "unknown"

Line = Rung | str
"""A row of the book, `SPREAD`, `UNKNOWN`, or a note (perhaps empty)."""


class ListWindow:
    def __init__(self) -> None:
        self.offset = 0
        """Rows scrolled up from the spread."""

    def scroll(self, rows: int) -> None:
        self.offset += rows

    def lines(self, book: OrderBook, step: Decimal, height: int, own: Collection[Decimal]) -> list[Line]:
        """The user's `own` prices get a row even where the book has none."""
        half = (height - 1) // 2
        mid = market_price(book) or ZERO
        top_bid = floor_to(mid, step) if book.bids else -step
        asks = _side(book.asks, step, half + self.offset, [price for price in own if price > top_bid])
        bids = _side(book.bids, step, height - 1 - half - self.offset, [price for price in own if price <= top_bid])
        furthest = max(min(self.offset, max(0, len(asks) - half)), min(0, height - 1 - half - len(bids)))
        if furthest != self.offset:
            self.offset = furthest
            return self.lines(book, step, height, own)
        above, below = half + self.offset, height - 1 - half - self.offset
        lines = [*_padded(asks, book.asks, above)[::-1], SPREAD, *_padded(bids, book.bids, below)]
        return lines[:height] if above >= 0 else lines[-height:]


def _side(side: BookSide, step: Decimal, count: int, own: list[Decimal]) -> list[Line]:
    """Best first. If the side ends within `count` rows, one more says how."""
    lines: list[Line] = [*listed_rungs(side, step, max(0, count), own)]
    if len(lines) < count:
        name = "bids" if side.is_bid else "asks"
        ending = f"no more {name}" if side else f"no {name}"
        lines.append(ending if side.edge is None else f"further {name} not known")
    return lines


def _padded(lines: list[Line], side: BookSide, count: int) -> list[Line]:
    return lines + ["" if side.edge is None else UNKNOWN] * (count - len(lines))


class AxisWindow:
    def __init__(self) -> None:
        self.centre: Decimal | None = None
        self.scrolled = False
        """Auto-centring leaves the axis alone once the user has moved it."""
        self._prices: tuple[object, list[Decimal]] = (None, [])

    def scroll(self, distance: Decimal) -> None:
        if self.centre is not None:
            self.centre, self.scrolled = self.centre + distance, True

    def lines(self, book: OrderBook, step: Decimal, height: int, auto_centre: bool) -> list[Line]:
        mid = market_price(book) or ZERO
        reach = step * max(1, height * 3 // 10)
        if self.centre is None or (auto_centre and not self.scrolled and abs(mid - self.centre) > reach):
            self.centre = mid
        if self._prices[0] != (self.centre, step, height):
            if self.scrolled:
                self.centre = max(self.centre, step * ((height - 1) // 2))
            top = max(floor_to(self.centre, step) + step * (height // 2), step * (height - 1))
            self._prices = (self.centre, step, height), [top - step * row for row in range(height)]
        return [*axis_rungs(book, step, self._prices[1])]
