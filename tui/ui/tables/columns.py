"""What a table's column holds, and how it reads."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from decimal import Decimal
from typing import Generic, NamedTuple, TypeVar

from tui.model.times import rfc3339
from tui.ui import formats, privacy
from tui.ui.desk import Desk

Item = TypeVar("Item")
Value = str | Decimal | float | None
"""A float is a time."""

DETAIL = 99
"""The rank of a column that only the detail view and a saved table have."""
WIDEST_NUMBER = 15


class Cell(NamedTuple):
    text: str
    colour: str = "text"
    dimmed: bool = False


UNKNOWN = Cell(formats.DASH, "muted")


@dataclass(frozen=True, eq=False)
class Column(Generic[Item]):
    heading: str
    value: Callable[[Item], Value]
    """Exact: what is sorted and saved. None reads as a dash."""
    show: Callable[[Item], str | Cell] | None = None
    """Called unless the value is None. The default shows every digit, up to `WIDEST_NUMBER`."""
    _: KW_ONLY
    rank: int = 0
    """As the width shrinks, the highest rank goes first."""
    number: bool = False
    """Aligned right, and never cut."""
    least: int = 0
    """Cells kept for a number that changes, so that columns hold still. Text is not cut to less."""
    exact: bool = False
    """The detail view shows every digit. Not for a ratio, whose digits never end."""
    private: bool = False
    """Hidden with the user's amounts."""
    prose: bool = False
    """Free text: it takes the room that is left, and is cut to fit."""

    def cell(self, item: Item, desk: Desk) -> Cell:
        if (value := self.value(item)) is None:
            return UNKNOWN
        if self.private and not self.prose and privacy.is_hidden(desk):
            return Cell(privacy.MASK, "muted")
        shown = self.show(item) if self.show else _plainly(value, desk)
        cell = Cell(shown) if isinstance(shown, str) else shown
        return cell._replace(text=privacy.prose(desk, cell.text)) if self.private else cell

    def saved(self, item: Item) -> str | Decimal | None:
        value = self.value(item)
        return value if value is None or isinstance(value, str | Decimal) else rfc3339(value)


def _plainly(value: str | Decimal | float, desk: Desk) -> str | Cell:
    if isinstance(value, str):
        return value
    if isinstance(value, Decimal):
        return formats.exact(value, WIDEST_NUMBER)
    zone = desk.look.zone
    today = formats.clock(value, zone, "%F") == formats.clock(desk.now(), zone, "%F")
    return Cell(formats.clock(value, zone, "%H:%M:%S" if today else "%d %b %H:%M"), "muted")
