"""Which of the ladder's columns fit, and how wide each is. A width includes the space beside the column."""

from functools import lru_cache
from typing import NamedTuple

from tui.stores.size_changes import WINDOW_SECONDS
from tui.ui.row import Row

MINE_LETTER = 2
TRADED_BARS = 7
_NUMBER = 7
_LEAST_BAR = 7


class Columns(NamedTuple):
    """Outward from the price come size, its bar, change and total: the wing."""

    mine: int
    price: int
    size: int
    change: int
    bar: int
    total: int
    traded: int
    mirrored: bool
    """Bids have a wing of their own, to the left of the price."""

    @property
    def wing(self) -> int:
        return self.size + self.change + self.bar + self.total

    @property
    def price_start(self) -> int:
        return self.mine + self.wing * self.mirrored


@lru_cache(maxsize=64)
def plan_columns(width: int, price_cells: int, has_account: bool) -> Columns:
    """Columns are granted in the order of their worth, and the depth bars take what is left."""
    roomy = width >= 130
    mine = (16 if roomy else 12 if width >= 70 else 10 if width >= 44 else MINE_LETTER) if has_account else 0
    size, number, traded = (13, 9, 24) if roomy else (10, _NUMBER, 16)
    wing = (width - mine - price_cells - 4 - traded) // 2
    if (bar := wing - size - 2 * number) >= _LEAST_BAR:
        return Columns(mine, price_cells + 3, size, number, bar, number, traded, True)
    price = min(price_cells + 1, max(1, width - mine - 6))
    room = max(0, width - mine - price - 1)
    total = _NUMBER if room >= 2 * _NUMBER else 0
    room -= total
    if room < size + _LEAST_BAR:
        return Columns(mine, price, room, 0, 0, total, 0, False)
    room -= size + _LEAST_BAR
    traded = 14 if room >= 14 + _NUMBER else TRADED_BARS if room >= TRADED_BARS else 0
    change = _NUMBER if room - traded >= _NUMBER else 0
    return Columns(mine, price, size, change, room + _LEAST_BAR - traded - change, total, traded, False)


def add_headings(row: Row, columns: Columns, mine: str) -> Row:
    change = f"{row.look.glyph('±', '+-')}{WINDOW_SECONDS}s"
    mine = mine if len(mine) < columns.mine else mine.partition(" ")[2]
    row.left(f" {mine}" if columns.mine > MINE_LETTER else "", columns.mine, "muted")
    if columns.mirrored:
        row.right("total ", columns.total, "muted").right(f"{change} ", columns.change, "muted").gap(columns.bar)
        row.right("bid ", columns.size, "muted").right("price ", columns.price, "muted")
        row.right("ask ", columns.size, "muted")
    else:
        row.right("price", columns.price, "muted").right("size", columns.size, "muted")
    row.gap(columns.bar).right(change, columns.change, "muted").right("total", columns.total, "muted")
    if columns.traded > TRADED_BARS:
        return row.right("sold", columns.traded // 2, "muted").left(" bought", columns.traded // 2, "muted")
    return row.right("traded", columns.traded, "muted")
