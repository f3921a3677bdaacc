"""Keys of the alerts area."""

from tui.ui.actions.action import Action

ACTIONS: tuple[Action, ...] = ()
