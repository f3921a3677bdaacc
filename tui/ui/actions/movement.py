"""Keys that every pane understands in its own way. A pane takes one up by defining `do_<id>`."""

from tui.ui.actions.action import Action

ACTIONS = (
    Action("up", "up,k", "up", "Move or scroll up"),
    Action("down", "down,j", "down", "Move or scroll down"),
    Action("left", "left,h", "left", "Move left, or back in time"),
    Action("right", "right,l", "right", "Move right, or forward in time"),
    Action("page_up", "pageup", "page up", "Scroll a page up, or back"),
    Action("page_down", "pagedown", "page down", "Scroll a page down, or forward"),
    Action("select", "enter", "open", "Open the selected row"),
    Action("zoom_in", "+,=", "zoom", "Zoom in, or group prices more finely", footer=True, home="ladder"),
    Action("zoom_out", "-", "zoom", "Zoom out, or group prices more coarsely", footer=True, home="ladder"),
    Action("recentre", "c,home", "recentre", "Return to the current price, or to the newest data", footer=True),
    Action("cancel", "escape", "cancel", "Leave the crosshair or the selection, and clear notices"),
)
