"""The one table of actions, behind the bindings, footer, help, command palette and the user's keymap.

Each area keeps its own module and has one line here. Tmux takes ctrl+b, and GNU screen ctrl+a: no default uses them.
"""

from tui.ui.actions import alerts, candles, feeds, flow, general, ladder, movement, positions, recording, tape
from tui.ui.actions.action import Action

GROUPS: dict[str, tuple[Action, ...]] = {
    "Screens": general.SCREEN_ACTIONS,
    "Markets": general.MARKET_ACTIONS,
    "Moving": movement.ACTIONS,
    "Ladder": ladder.ACTIONS,
    "Tape": tape.ACTIONS,
    "Candles": candles.ACTIONS,
    "Positions": positions.ACTIONS,
    "Flow": flow.ACTIONS,
    "Feeds": feeds.ACTIONS,
    "Alerts": alerts.ACTIONS,
    "Recording": recording.ACTIONS,
    "Program": general.PROGRAM_ACTIONS,
}
"""By heading, in the order of the help screen."""

ACTIONS = {action.id: action for group in GROUPS.values() for action in group}
