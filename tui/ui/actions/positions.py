"""Keys of the positions screen, of its tables, and of the key dialog."""

from typing import TYPE_CHECKING

from tui.ui.actions.action import Action

if TYPE_CHECKING:
    from tui.ui.app import TerminalApp

_HERE = ("positions",)
_WITH_TABLES = ("positions", "feeds")


def _manage_keys(app: "TerminalApp") -> None:
    from tui.ui.dialogs.keys import open_keys

    open_keys(app)


def _toggle_hidden(app: "TerminalApp") -> None:
    from tui.ui import privacy

    # A notice that is still up may quote an amount.
    app.clear_notifications()
    privacy.set_hidden(app.desk, not privacy.is_hidden(app.desk))


ACTIONS = (
    Action("next_account", "v", "venue", "Show the next venue alone, or all together", _HERE, footer=True),
    Action("previous_account", "V", "venue", "Show the previous venue alone, or all together", _HERE),
    Action("next_table", "t", "table", "Go to the next table; left, right and tab do too", _HERE, footer=True),
    Action("row_details", "d", "details", "Show everything about the selected row", _WITH_TABLES, footer=True),
    Action("sort_table", "s", "sort", "Sort by the next column", _WITH_TABLES, footer=True),
    Action("reverse_table", "o", "order", "Reverse the order of the rows", _WITH_TABLES),
    Action("filter_table", "f", "filter", "Show only the rows that have some words", _WITH_TABLES, footer=True),
    Action("enlarge_table", "z", "enlarge", "Give one table the whole screen, or show all again", _HERE, footer=True),
    Action(
        "hide_amounts",
        "H",
        "hide",
        "Hide or show your sizes, balances and PnL everywhere",
        run=_toggle_hidden,
        home="positions",
    ),
    Action("manage_keys", "K", "keys", "Add, replace or remove a venue's API key", run=_manage_keys, home="positions"),
)
