"""Keys of the ladder area."""

from typing import TYPE_CHECKING

from tui.ui.actions.action import Action

if TYPE_CHECKING:
    from tui.ui.app import TerminalApp

_WITH_LADDER = ("ladder", "overview", "tape")


def _hop(app: "TerminalApp") -> None:
    from tui.ui.ladder.across_venues import hop

    hop(app)


ACTIONS = (
    Action("fill_cost", "f", "cost", "Show what an amount would cost to buy or sell", ("ladder",), footer=True),
    Action("across_venues", "x", "venues", "Compare this pair across venues, or stop", ("ladder",), footer=True),
    Action("hop_venue", "v", "hop", "Go to this pair on the next venue", (*_WITH_LADDER, "candles", "flow"), run=_hop),
    Action("ladder_axis", "d", "axis", "Switch between the compact list and the fixed price axis", _WITH_LADDER, True),
    Action("ladder_auto_centre", "C", "auto-centre", "Turn auto-centring of the price axis on or off", _WITH_LADDER),
)
