"""Keys of the feeds screen. Its tables take the positions screen's keys too."""

from tui.ui.actions.action import Action

ACTIONS = (Action("reconnect", "r", "reconnect", "Start the selected connection afresh", ("feeds",), footer=True),)
