"""Every action, found by name."""

from tui.ui.actions import GROUPS
from tui.ui.actions.action import Action
from tui.ui.dialogs.chooser import Chooser
from tui.ui.row import Row
from tui.ui.search import Searchable, search

_GROUP_CELLS = 10
_KEY_CELLS = 10
_GROUP_OF = {action.id: heading for heading, group in GROUPS.items() for action in group}


class Palette(Chooser[Action]):
    def __init__(self) -> None:
        super().__init__("Commands", "type to search", "run")

    def find(self, typed: str) -> list[Action]:
        actions = [action for group in GROUPS.values() for action in group if action.exists(self.desk)]
        names = [Searchable(action.help, f"{action.id} {action.label} {_GROUP_OF[action.id]}") for action in actions]
        return [actions[index] for index in search(typed, names)]

    def describe(self, choice: Action, row: Row) -> None:
        row.left(_GROUP_OF[choice.id], _GROUP_CELLS, "muted").gap().left(choice.help, row.room - _KEY_CELLS - 1)
        row.right(self.terminal.keymap.labels(choice.id), _KEY_CELLS, "accent")
