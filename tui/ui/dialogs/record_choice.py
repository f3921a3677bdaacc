"""Asks what a recording should hold."""

from typing import NamedTuple

from tui.ui.dialogs.chooser import Chooser
from tui.ui.row import Row


class Scope(NamedTuple):
    accounts: bool
    name: str
    meaning: str


_SCOPES = (
    Scope(False, "Markets only", "books, trades, candles and tickers"),
    Scope(True, "Markets and accounts", "also your orders, fills and balances"),
)


class RecordChoice(Chooser[Scope]):
    DEFAULT_CSS = "RecordChoice #box { height: 9; }"

    def __init__(self) -> None:
        super().__init__("Record", "What should the file hold?", "start")

    def find(self, typed: str) -> list[Scope]:
        return [scope for scope in _SCOPES if typed.strip().casefold() in scope.name.casefold()]

    def describe(self, choice: Scope, row: Row) -> None:
        row.left(choice.name, 23).add(choice.meaning, "muted")

    def notes(self) -> list[tuple[str, str]]:
        return super().notes() or [("Keys are never written. The feeds reconnect once, to start afresh.", "muted")]
