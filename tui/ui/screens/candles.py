"""The candle chart, with the whole screen to itself."""

from textual.app import ComposeResult

from tui.ui.charts.candles import CandlesPane
from tui.ui.screens.base import DeskScreen


class CandlesScreen(DeskScreen):
    def body(self) -> ComposeResult:
        yield CandlesPane(id="candles")
