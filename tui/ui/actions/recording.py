"""Keys of the recording area."""

from tui.ui.actions.action import Action

ACTIONS: tuple[Action, ...] = ()
