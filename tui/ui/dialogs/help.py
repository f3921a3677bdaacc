"""Every key, from the action table, and what each status means."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from tui import __version__
from tui.model.status import Health, Status
from tui.ui import trust
from tui.ui.actions import GROUPS
from tui.ui.dialogs.dialog import Dialog
from tui.ui.row import Row, wrap
from tui.ui.widgets.canvas import Canvas

_MEANINGS = {
    Status.LIVE: "In sequence, and the link answers, even if the market is quiet",
    Status.CONNECTING: "No connection yet",
    Status.SYNCING: "Loading a snapshot. Old data is dimmed",
    Status.UNVERIFIED: "Updating after a jump in sequence. A snapshot is on its way",
    Status.STALE: "Not to be trusted. Recovery is under way, and old data is dimmed",
    Status.OFFLINE: "Not retried until you act",
}
_MOST_KEY_CELLS = 20
_COLUMN_CELLS = 52
_MOST_COLUMNS = 3

Entry = tuple[str, str, str]
"""The keys or the sign, its colour, and what it means."""


class Help(Dialog[None]):
    DEFAULT_CSS = "Help #box { width: 100%; height: 100%; }"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("q,question_mark,enter,f1", "close"),
        Binding("up,k", "move(-1)"),
        Binding("down,j", "move(1)"),
        Binding("pageup", "move(-15)"),
        Binding("pagedown,space", "move(15)"),
    ]

    def __init__(self) -> None:
        super().__init__(
            f"stabyl-tui {__version__}", "↑ ↓ scroll   esc close   Read-only: it cannot trade or move funds."
        )
        self._page = _Page()

    def body(self) -> ComposeResult:
        yield self._page

    def action_move(self, step: int) -> None:
        self._page.move(step)


class _Page(Canvas):
    _top = 0
    _lowest_top = 0

    def revision(self) -> object:
        return self._top

    def move(self, step: int) -> None:
        self._top = min(max(self._top + step, 0), self._lowest_top)
        self.repaint()

    def on_mouse_scroll_up(self) -> None:
        self.move(-3)

    def on_mouse_scroll_down(self) -> None:
        self.move(3)

    def rows(self, width: int, height: int) -> list[Row]:
        count = min(max(1, width // _COLUMN_CELLS), _MOST_COLUMNS)
        cells = width // count
        columns = _balanced([self._section(*section, cells) for section in self._sections().items()], count)
        length = max(map(len, columns))
        self._lowest_top = max(0, length - height)
        top = min(self._top, self._lowest_top)
        rows = [Row(self.look, width) for _ in range(min(height, length))]
        for index, column in enumerate(columns):
            for row, part in zip(rows, column[top:], strict=False):
                row.pad_to(index * cells).extend(part)
        if top < self._lowest_top:
            rows[-1] = Row(self.look, width).add("▼ more", "muted")
        return rows

    def _sections(self) -> dict[str, list[Entry]]:
        keymap = self.terminal.keymap
        sections = {
            heading: [
                (keymap.labels(action.id) or "palette", "accent", action.help)
                for action in group
                if action.exists(self.desk)
            ]
            for heading, group in GROUPS.items()
        }
        sections["Status"] = [(*trust.sign(Health(status)), meaning) for status, meaning in _MEANINGS.items()]
        return {heading: entries for heading, entries in sections.items() if entries}

    def _section(self, heading: str, entries: list[Entry], width: int) -> list[Row]:
        look = self.look
        title = Row(look, width).add(heading, look.style(bold=True)).gap()
        rows = [title.add("─" * (title.room - 2), "grid")]
        indent = min(_MOST_KEY_CELLS, max(len(keys) for keys, _, _ in entries) + 2)
        for keys, colour, meaning in entries:
            for index, line in enumerate(wrap(meaning, width - indent - 2)):
                rows.append(Row(look, width).left("" if index else keys, indent, colour).add(line))
        return [*rows, Row(look, width)]


def _balanced(sections: list[list[Row]], count: int) -> list[list[Row]]:
    """Whole sections in their order, in `count` columns of about the same length."""
    total = sum(map(len, sections))
    columns: list[list[Row]] = [[] for _ in range(count)]
    placed = 0
    for section in sections:
        columns[(placed + len(section) // 2) * count // total] += section
        placed += len(section)
    return [column[:-1] for column in columns]
