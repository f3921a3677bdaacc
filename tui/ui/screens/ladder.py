"""The ladder at full size."""

from textual.app import ComposeResult

from tui.ui.screens.base import DeskScreen
from tui.ui.widgets.ladder import LadderPane


class LadderScreen(DeskScreen):
    def body(self) -> ComposeResult:
        yield LadderPane(id="ladder", axis=True)
