"""Where orders rest and how they trade, over time."""

from textual.app import ComposeResult

from tui.ui.screens.base import DeskScreen
from tui.ui.widgets.flow import FlowPane


class FlowScreen(DeskScreen):
    def body(self) -> ComposeResult:
        yield FlowPane()
