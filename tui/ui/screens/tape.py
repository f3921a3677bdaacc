"""The tape at full size. A wide terminal adds pressure, large trades and fills; a very wide one, the ladder."""

from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical

from tui.ui.desk import has_market_data
from tui.ui.ladder.own import has_account
from tui.ui.ladder.pane import LadderPane
from tui.ui.screens.refitting import RefittingScreen
from tui.ui.tape.pane import TapePane
from tui.ui.tape.studies import LargeTradesPane, OwnFillsPane, PressurePane

_LEAST_FOR_STUDIES = (120, 16)
_LEAST_FOR_LADDER = 210


class TapeScreen(RefittingScreen):
    DEFAULT_CSS = """
    TapeScreen #tape { width: 10fr; }
    TapeScreen #studies { width: 7fr; min-width: 56; }
    TapeScreen #pressure { height: 8; }
    TapeScreen #large { height: 2fr; }
    TapeScreen #ladder { width: 7fr; }
    """

    def body(self) -> ComposeResult:
        with Horizontal():
            yield TapePane(id="tape")
            with Vertical(id="studies"):
                yield PressurePane(id="pressure", classes="divided")
                yield LargeTradesPane(id="large", classes="divided")
                yield OwnFillsPane(id="fills", classes="divided")
            yield LadderPane(id="ladder", classes="divided")

    def fit_to(self, width: int, height: int) -> None:
        roomy = width >= _LEAST_FOR_STUDIES[0] and height >= _LEAST_FOR_STUDIES[1]
        self.query_one("#studies").display = roomy and has_market_data(self.desk.key)
        self.query_one("#fills").display = has_account(self.desk)
        self.query_one("#ladder").display = width >= _LEAST_FOR_LADDER
