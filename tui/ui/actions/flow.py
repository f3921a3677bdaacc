"""Keys of the flow area."""

from tui.ui.actions.action import Action

ACTIONS: tuple[Action, ...] = ()
