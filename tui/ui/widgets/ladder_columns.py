"""Which of the ladder's columns fit, and how wide each is. A width includes the space before the column."""

from functools import lru_cache
from typing import NamedTuple

from tui.ui.row import Row

_LEAST_BAR = 7
_LEAST_MIRRORED_BAR = 10
_WIDEST_BAR = 44
MINE_LETTER = 2
TRADED_BARS = 7


class Columns(NamedTuple):
    mine: int
    price: int
    size: int
    bar: int
    total: int
    change: int
    traded: int
    mirrored: bool
    """Bids to the left of the price and asks to its right, not both in one column."""

    @property
    def price_start(self) -> int:
        return self.mine + (self.bar + self.size if self.mirrored else 0)

    @property
    def book_end(self) -> int:
        return self.price_start + self.price + self.size + self.bar


@lru_cache(maxsize=64)
def plan_columns(width: int, price_cells: int, has_account: bool) -> Columns:
    """Columns are granted in the order of their worth, and the depth bars take what is left."""
    roomy = width >= 100
    mine = (16 if roomy else 11 if width >= 70 else 9 if width >= 44 else MINE_LETTER) if has_account else 0
    price = min(price_cells + 1, max(1, width - mine - 6))
    room = width - mine - price - 1
    size = max(0, min(12 if width >= 130 else 10 if width >= 44 else 9, room))
    if room >= 14:
        size = min(size, room - 7)
    room -= size
    total = (9 if roomy else 7) if room >= 7 else 0
    room -= total
    if room < _LEAST_BAR:
        return Columns(mine, price, size + max(0, room), 0, total, 0, 0, False)
    room -= _LEAST_BAR
    traded = 14 if room >= 14 else TRADED_BARS if room >= TRADED_BARS else 0
    change = (9 if roomy else 7) if room - traded >= 7 else 0
    if roomy:
        traded = width // 10 * 2
    room += _LEAST_BAR - traded - change
    if room - size - 1 < 2 * _LEAST_MIRRORED_BAR:
        return Columns(mine, price, size, room, total, change, traded, False)
    bar = min((room - size - 1) // 2, _WIDEST_BAR)
    traded += (room - size - 1 - 2 * bar) // 2 * 2
    return Columns(mine, price + 1, size, bar, total, change, traded, True)


def add_headings(row: Row, columns: Columns, mine: str, change: str) -> Row:
    row.left(f" {mine}" if columns.mine > MINE_LETTER else "", columns.mine, "muted")
    if columns.mirrored:
        row.gap(columns.bar).right("bid ", columns.size, "muted").right("price ", columns.price, "muted")
        row.right("ask ", columns.size, "muted")
    else:
        row.right("price", columns.price, "muted").right("size", columns.size, "muted")
    row.gap(columns.bar).right("total", columns.total, "muted").right(change, columns.change, "muted")
    if columns.traded > TRADED_BARS:
        return row.right("sold", columns.traded // 2, "muted").left(" bought", columns.traded // 2, "muted")
    return row.right("traded", columns.traded, "muted")
