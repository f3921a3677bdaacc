"""A dialog that narrows a list as the user types."""

from typing import ClassVar, Generic, TypeVar

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import Input

from tui.ui.dialogs.dialog import Dialog, text_field
from tui.ui.row import Row, wrap
from tui.ui.widgets.canvas import Canvas

Choice = TypeVar("Choice")


class Chooser(Dialog[Choice], Generic[Choice]):
    """Closes with the chosen item. A subclass gives `find` and `describe`."""

    DEFAULT_CSS = "Chooser #box { width: 76; height: 24; max-height: 85%; }"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up,ctrl+p,shift+tab", "move(-1)"),
        Binding("down,ctrl+n,tab", "move(1)"),
        Binding("pageup", "move(-10)"),
        Binding("pagedown", "move(10)"),
    ]

    def __init__(self, title: str, placeholder: str, verb: str) -> None:
        super().__init__(title, f"↑ ↓ choose   enter {verb}   esc close")
        self.typed = ""
        self.matches: list[Choice] = []
        self.cursor = 0
        self.version = 0
        self._placeholder = placeholder

    def find(self, typed: str) -> list[Choice]:
        raise NotImplementedError

    def describe(self, choice: Choice, row: Row) -> None:
        raise NotImplementedError

    def notes(self) -> list[tuple[str, str]]:
        """Text and colour, shown under the list."""
        return [] if self.matches else [("Nothing matches.", "muted")]

    def highlighted(self, choice: Choice) -> None:
        """The user moved to `choice`."""

    def body(self) -> ComposeResult:
        yield text_field(placeholder=self._placeholder)
        yield _Matches(self)

    def on_mount(self) -> None:
        self.search_again()

    def search_again(self) -> None:
        """For when the list itself has changed. A row that the user moved to stays chosen."""
        held = self.matches[self.cursor] if self.cursor else None
        self.matches = self.find(self.typed)
        self.cursor = self.matches.index(held) if held is not None and held in self.matches else 0
        self.version += 1
        self.terminal.painter.hurry()

    def on_input_changed(self, event: Input.Changed) -> None:
        # Under a paste or fast typing, only the newest text is searched.
        if event.input.value != self.typed:
            self.typed, self.cursor = event.input.value, 0
            self.search_again()
            self.action_move(0)

    def on_input_submitted(self) -> None:
        self.choose(self.cursor)

    def action_move(self, step: int) -> None:
        if self.matches:
            self.cursor = min(max(self.cursor + step, 0), len(self.matches) - 1)
            self.highlighted(self.matches[self.cursor])
            self.terminal.painter.hurry()

    def choose(self, index: int) -> None:
        if self.is_active and index < len(self.matches):
            self.dismiss(self.matches[index])


class _Matches(Canvas, Generic[Choice]):
    def __init__(self, chooser: Chooser[Choice]) -> None:
        super().__init__()
        self._chooser = chooser
        self._in_view = range(0)

    def revision(self) -> object:
        return self._chooser.version, self._chooser.cursor

    def rows(self, width: int, height: int) -> list[Row]:
        chooser, look = self._chooser, self.look
        notes = [
            Row(look, width).gap().add(line, colour)
            for text, colour in chooser.notes()
            for line in wrap(text, width - 2)
        ]
        notes = notes[: height // 2 if chooser.matches else height]
        room = height - len(notes)
        top = max(min(self._in_view.start, chooser.cursor), chooser.cursor - room + 1) if room else 0
        self._in_view = range(top, min(top + room, len(chooser.matches)))
        rows = []
        for index in self._in_view:
            chosen = index == chooser.cursor
            rows.append(Row(look, width, "selection" if chosen else "background").add("▸" if chosen else " ", "accent"))
            chooser.describe(chooser.matches[index], rows[-1])
        return rows + [Row(look, width)] * (room - len(rows) if rows else 0) + notes

    def on_click(self, event: events.Click) -> None:
        if event.y < len(self._in_view):
            self._chooser.choose(self._in_view[event.y])

    def on_mouse_scroll_up(self) -> None:
        self._chooser.action_move(-1)

    def on_mouse_scroll_down(self) -> None:
        self._chooser.action_move(1)
