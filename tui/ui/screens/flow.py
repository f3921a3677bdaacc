"""Where orders rest and how they trade, over time."""

from textual.app import ComposeResult

from tui.ui.charts.flow import FlowPane
from tui.ui.screens.base import DeskScreen


class FlowScreen(DeskScreen):
    def body(self) -> ComposeResult:
        yield FlowPane()
