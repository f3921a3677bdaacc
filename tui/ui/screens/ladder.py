"""The ladder at full size, with the cost to fill, the other venues, the user's orders and the tape as room allows."""

from textual.app import ComposeResult
from textual.containers import Container, Vertical

from tui.ui.choices import FILL_AMOUNT, toggle
from tui.ui.desk import has_market_data
from tui.ui.ladder import cost
from tui.ui.ladder.across import AcrossPane
from tui.ui.ladder.cost import CostPane
from tui.ui.ladder.own import OwnPane, has_account
from tui.ui.ladder.pane import LadderPane
from tui.ui.screens.refitting import RefittingScreen
from tui.ui.tape.pane import TapePane
from tui.ui.widgets.pane import Pane

ACROSS = "across_venues"
_LEAST_FOR_SIDE = (130, 24)
_LEAST_LADDER_ROWS = 6


class LadderScreen(RefittingScreen):
    """The other panes stand in a column beside the ladder. Where it is narrow, those asked for go below it."""

    DEFAULT_CSS = """
    LadderScreen #room { height: 1fr; }
    LadderScreen.wide #room { layout: horizontal; }
    """

    def body(self) -> ComposeResult:
        with Container(id="room"):
            yield LadderPane(id="ladder", axis=True)
            with Vertical(id="side"):
                yield CostPane(id="cost")
                yield AcrossPane("across", self.on_resize)
                yield OwnPane(id="own")
                yield TapePane(id="tape")

    def on_screen_suspend(self) -> None:
        self.on_resize()

    def fit_to(self, width: int, height: int) -> None:
        desk, across = self.desk, self.query_one(AcrossPane)
        has_data = has_market_data(desk.key) and desk.unresolved is None
        wide = width >= _LEAST_FOR_SIDE[0] and height >= _LEAST_FOR_SIDE[1]
        side_width = (55 if width < 200 else 84) if wide else width
        compares = has_data and desk.state.get(ACROSS, False)
        across.follow(compares and self.app.current_mode == self.name)
        heights = {
            "cost": cost.HEIGHT if has_data and (wide or FILL_AMOUNT.get(desk)) else 0,
            "across": across.height_at(side_width - wide) if compares else 0,
            "own": min(self.query_one(OwnPane).rows_wanted(), height // 4)
            if wide and has_data and has_account(desk)
            else 0,
        }
        self.set_class(wide, "wide")
        for pane in self.query("#side > *").results(Pane):
            rows = heights.get(pane.id or "")
            pane.display = wide if rows is None else rows > 0
            pane.styles.height = rows or "1fr"
            pane.set_class(wide, "divided")
        side = self.query_one("#side")
        side.styles.width = side_width
        side.styles.height = "1fr" if wide else max(0, min(sum(heights.values()), height - 2 - _LEAST_LADDER_ROWS))

    def do_fill_cost(self) -> None:
        if self._has_book():
            self.app.push_screen(FILL_AMOUNT.prompt(self.desk))

    def do_across_venues(self) -> None:
        if self._has_book():
            toggle(self.desk, ACROSS, False)
            self.on_resize()

    def _has_book(self) -> bool:
        if not (found := has_market_data(self.desk.key) and self.desk.unresolved is None):
            key = self.terminal.keymap.label("pick_market")
            self.app.notify(f"{self.desk.key} has no order book. Press {key} for another market.")
        return found
