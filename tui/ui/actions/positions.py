"""Keys of the positions area."""

from tui.ui.actions.action import Action

ACTIONS: tuple[Action, ...] = ()
