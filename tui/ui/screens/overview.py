"""Everything about one market at a glance."""

from textual.app import ComposeResult

from tui.ui.account.strip import AccountStrip
from tui.ui.charts.candles import CandlesPane
from tui.ui.ladder.pane import LadderPane
from tui.ui.screens.base import DeskScreen
from tui.ui.screens.overview_layout import overview_layout
from tui.ui.tape.pane import TapePane
from tui.ui.widgets.canvas import Canvas
from tui.ui.widgets.watchlist import WatchlistPane, watchlist_lines


class OverviewScreen(DeskScreen):
    DEFAULT_CSS = "OverviewScreen > .tile { position: absolute; }"

    def body(self) -> ComposeResult:
        """In the order of focus. `overview_layout` places each by its id."""
        yield LadderPane(id="ladder", classes="tile")
        yield CandlesPane(id="candles", classes="tile")
        yield TapePane(id="tape", classes="tile")
        yield WatchlistPane(id="watchlist", classes="tile")
        yield AccountStrip(id="account", classes="tile")

    def on_mount(self) -> None:
        self.desk.listen(self.on_resize)

    def fit_to(self, width: int, height: int) -> None:
        places = overview_layout(width, height, len(watchlist_lines(self.desk.watchlist)))
        for pane in self.query(".tile").results(Canvas):
            place = places.get(pane.id or "")
            if pane.display != (place is not None):
                pane.display = place is not None
            if place is not None and place != pane.region:
                pane.set_class(place.x > 0, "divided")
                pane.styles.offset, pane.styles.width, pane.styles.height = place.offset, place.width, place.height
