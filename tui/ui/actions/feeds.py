"""Keys of the feeds area."""

from tui.ui.actions.action import Action

ACTIONS: tuple[Action, ...] = ()
