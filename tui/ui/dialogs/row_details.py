"""Everything about one row of a table, kept up to date, with nothing rounded or cut."""

from decimal import Decimal
from typing import TYPE_CHECKING, ClassVar, Generic

from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from tui.ui import formats, privacy
from tui.ui.dialogs.dialog import Dialog
from tui.ui.row import Row, wrap
from tui.ui.tables.columns import Cell, Column, Item
from tui.ui.widgets.canvas import Canvas

if TYPE_CHECKING:
    from tui.ui.tables.table_pane import TablePane

_FRAME_CELLS = 4
_FRAME_ROWS = 3
_WIDTH = 76


class RowDetails(Dialog[None], Generic[Item]):
    DEFAULT_CSS = f"RowDetails #box {{ width: {_WIDTH}; }}"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up,k", "scroll(-1)"),
        Binding("down,j", "scroll(1)"),
        Binding("enter,d,q", "close"),
    ]

    def __init__(self, pane: "TablePane[Item]", item: Item) -> None:
        super().__init__(pane.TITLE, "↑ ↓ scroll   esc close")
        self._fields = _Fields(pane, item)

    def body(self) -> ComposeResult:
        yield self._fields

    def on_resize(self) -> None:
        width, height = self.app.size
        lines = self._fields.lines(max(1, min(width, _WIDTH) - _FRAME_CELLS))
        self._fields.styles.height = max(1, min(len(lines), height - _FRAME_ROWS))

    def action_scroll(self, step: int) -> None:
        self._fields.top += step
        self._fields.repaint()


class _Fields(Canvas, Generic[Item]):
    def __init__(self, pane: "TablePane[Item]", item: Item) -> None:
        super().__init__()
        self.top = 0
        self._pane = pane
        self._item = item

    def revision(self) -> object:
        return self._pane.revision(), self.top

    def rows(self, width: int, height: int) -> list[Row]:
        lines = self.lines(width)
        self.top = max(0, min(self.top, len(lines) - height))
        return lines[self.top :]

    def lines(self, width: int) -> list[Row]:
        pane, look, rows = self._pane, self.look, []
        if (index := pane.listing.index_of(pane.identify(self._item))) is None:
            rows.append(Row(look, width).add("This row has left the table. It last read:", "warning"))
        else:
            self._item = pane.listing.items[index]
        current = index is not None and pane.is_current(self._item)
        labels = max(len(column.heading) for column in pane.columns) + 2
        for column in pane.columns:
            cell = self._in_full(column)
            style = (look if current and not cell.dimmed else look.dimmed).style(cell.colour)
            for number, line in enumerate(wrap(cell.text, width - labels) if cell.text else ()):
                rows.append(Row(look, width).left("" if number else column.heading, labels, "muted").add(line, style))
        return rows

    def _in_full(self, column: Column[Item]) -> Cell:
        cell, value, zone = column.cell(self._item, self.desk), column.value(self._item), self.look.zone
        if isinstance(value, float):
            return Cell(f"{formats.clock(value, zone, '%F %T')} {formats.zone_label(value, zone)}")
        if isinstance(value, Decimal) and cell.text != privacy.MASK and column.exact:
            return cell._replace(text=formats.exact(value))
        return cell
