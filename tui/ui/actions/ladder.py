"""Keys of the ladder area."""

from tui.ui.actions.action import Action

_WITH_LADDER = ("ladder", "overview")

ACTIONS = (
    Action("ladder_axis", "d", "axis", "Switch between the compact list and the fixed price axis", _WITH_LADDER, True),
    Action("ladder_auto_centre", "C", "auto-centre", "Turn auto-centring of the price axis on or off", _WITH_LADDER),
)
