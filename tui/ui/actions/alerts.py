"""Keys of the alerts."""

from typing import TYPE_CHECKING

from tui.ui.actions.action import Action

if TYPE_CHECKING:
    from tui.ui.app import TerminalApp


def _new_alert(app: "TerminalApp") -> None:
    from tui.ui.dialogs.new_alert import ask_for_alert

    ask_for_alert(app)


def _list_alerts(app: "TerminalApp") -> None:
    from tui.ui.dialogs.alert_list import AlertList

    app.push_screen(AlertList())


ACTIONS = (
    Action(
        "new_alert", "a", "alert", "Set an alert on a price, the spread or a large trade", footer=True, run=_new_alert
    ),
    Action("list_alerts", "A", "alerts", "List the alerts, and remove any", run=_list_alerts),
)
