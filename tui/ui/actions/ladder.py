"""Keys of the ladder area."""

from tui.ui.actions.action import Action

ACTIONS: tuple[Action, ...] = ()
