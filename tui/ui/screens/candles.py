"""The candle chart, with the whole screen to itself."""

from textual.app import ComposeResult

from tui.ui.screens.base import DeskScreen
from tui.ui.widgets.candles import CandlesPane


class CandlesScreen(DeskScreen):
    def body(self) -> ComposeResult:
        yield CandlesPane(id="candles")
