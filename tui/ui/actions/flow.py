"""Keys of the flow screen."""

from tui.ui.actions.action import Action

ACTIONS = (
    Action("toggle_footprint", "F", "footprint", "Switch between heatmap and footprint", ("flow",), footer=True),
    Action("next_duration", "i", "interval", "More time to each column or bar", ("flow",), footer=True),
    Action("previous_duration", "I", "interval", "Less time to each column or bar", ("flow",)),
)
