"""Keys of the candles area."""

from tui.ui.actions.action import Action

ACTIONS: tuple[Action, ...] = ()
