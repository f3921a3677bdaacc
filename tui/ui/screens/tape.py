"""The tape at full size."""

from textual.app import ComposeResult

from tui.ui.screens.base import DeskScreen
from tui.ui.widgets.tape import TapePane


class TapeScreen(DeskScreen):
    def body(self) -> ComposeResult:
        yield TapePane(id="tape")
