"""Keys of the tape area."""

from tui.ui.actions.action import Action

_WITH_TAPE = ("tape", "overview", "ladder")

ACTIONS = (
    Action("tape_minimum", "m", "minimum", "Hide trades under a size", _WITH_TAPE, footer=True),
    Action("tape_merge", "M", "merge", "Merge the trades of one sweep, or show each", _WITH_TAPE, footer=True),
)
