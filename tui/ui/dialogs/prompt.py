"""Asks for one line of text."""

from collections.abc import Callable

from textual.app import ComposeResult
from textual.widgets import Input, Static

from tui.model.errors import UserError
from tui.ui.dialogs.dialog import Dialog, text_field


class Prompt(Dialog[str]):
    """`app.push_screen(Prompt("Minimum size", "Hide trades smaller than:", self.set_minimum))`.

    `accept` acts on the answer. If it raises UserError or ValueError, the message is shown and the dialog stays open.
    """

    def __init__(
        self, title: str, question: str, accept: Callable[[str], object], value: str = "", placeholder: str = ""
    ) -> None:
        super().__init__(title, "enter accept   esc cancel")
        self._question = question
        self._accept = accept
        self._value = value
        self._placeholder = placeholder

    def body(self) -> ComposeResult:
        yield Static(self.plain(self._question))
        yield text_field(self._value, self.plain(self._placeholder).plain)
        yield Static(classes="problem")

    def on_input_submitted(self, event: Input.Submitted) -> None:
        if not self.is_active:
            return
        answer = event.value.strip()
        try:
            self._accept(answer)
        except (UserError, ValueError) as error:
            self.query_one(".problem", Static).update(self.plain(str(error)))
        else:
            self.dismiss(answer)
            self.terminal.painter.hurry()
