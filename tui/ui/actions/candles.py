"""Keys of the candle chart."""

from tui.ui.actions.action import Action

_SCREENS = ("candles", "overview")

ACTIONS = (
    Action("crosshair", "z", "crosshair", "Show or hide the crosshair; left and right move it", _SCREENS, footer=True),
    Action("toggle_ema", "e", "EMA", "Show or hide the exponential moving average", _SCREENS, footer=True),
    Action("toggle_vwap", "V", "VWAP", "Show or hide the volume-weighted average price", _SCREENS, footer=True),
)
