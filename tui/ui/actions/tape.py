"""Keys of the tape area."""

from tui.ui.actions.action import Action

ACTIONS: tuple[Action, ...] = ()
