"""Everything about one market at a glance."""

from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical

from tui.ui.screens.base import DeskScreen
from tui.ui.widgets.watchlist import WatchlistPane


class OverviewScreen(DeskScreen):
    """`fit_to` sizes the panes by their ids."""

    def body(self) -> ComposeResult:
        with Horizontal():
            with Vertical(id="side"):
                yield WatchlistPane(id="watchlist")
                # Here: yield TapePane(id="tape")
            with Vertical(id="middle"):
                yield from ()
                # Here, in place of the line above: yield CandlesPane(id="candles", classes="divided")
            # Here: yield LadderPane(id="ladder", classes="divided")
        # Here: yield AccountStrip(id="account")

    def fit_to(self, width: int, height: int) -> None:
        self.query_one("#side").styles.width = 36 if width >= 140 else 30
        for ladder in self.query("#ladder"):
            ladder.styles.width = 72 if width >= 200 else 52 if width >= 140 else 30
