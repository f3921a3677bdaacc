"""The head of the positions screen: the venues with their accounts' states, what to do about each, and the tables."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, cast

from textual import events

from tui.stores.account import AccountStore
from tui.ui.account.states import account_advice, account_badge, is_absent, keyring_trouble, shortfall
from tui.ui.actions.recording import is_replay
from tui.ui.row import Row, wrap
from tui.ui.widgets.canvas import Canvas
from tui.venues import VENUES

if TYPE_CHECKING:
    from tui.ui.screens.positions import PositionsScreen


class AccountBar(Canvas):
    def __init__(self) -> None:
        super().__init__()
        self._targets: list[tuple[int, range, Callable[[], None]]] = []

    @property
    def _owner(self) -> "PositionsScreen":
        return cast("PositionsScreen", self.screen)

    def revision(self) -> object:
        owner, accounts = self._owner, [self.desk.hub.account(venue) for venue in VENUES]
        states = [
            (account.link.health_version, account.notes, owner.single and account.version) for account in accounts
        ]
        waiting = any(account.health.retry_at for account in accounts)
        return states, owner.venue, owner.single, owner.current, waiting and int(self.desk.now())

    def rows_wanted(self, width: int) -> int:
        return 1 + self._owner.single + len(self._advice(width))

    def rows(self, width: int, height: int) -> list[Row]:
        self._targets = []
        room = max(0, height - 1 - self._owner.single)
        advice = self._advice(width)
        if len(advice) > room > 0:
            key = self.terminal.keymap.label("next_account")
            advice[room - 1] = Row(self.look, width).add(f" More is wrong: press {key} to see each venue.", "warning")
        rows = [self._venues(width), *advice[:room]]
        rows += [Row(self.look, width)] * (room + 1 - len(rows))
        return [*rows, self._tabs(width, len(rows))] if self._owner.single else rows

    def on_click(self, event: events.Click) -> None:
        for y, columns, act in self._targets:
            if y == event.y and event.x in columns:
                act()

    def _venues(self, width: int) -> Row:
        """With each state in words if there is room, and otherwise as its sign."""
        owner, desk = self._owner, self.desk
        for wordy in (True, False):
            row, self._targets = Row(self.look, 500), []
            self._tab(row, 0, "All", "", "text", owner.venue is None, partial(owner.show_venue, None))
            for venue in VENUES:
                text, colour = account_badge(desk, account := desk.hub.account(venue))
                state = text if wordy and not account.health.live else text[0]
                self._tab(row, 0, venue, state, colour, owner.venue == venue, partial(owner.show_venue, venue))
            if row.used <= width:
                break
        return Row(self.look, width).extend(row)

    def _tabs(self, width: int, y: int) -> Row:
        owner, row = self._owner, Row(self.look, width)
        for table in owner.tables:
            count = f"{table.count():,}" if table.present else ""
            self._tab(row, y, table.TITLE, count, "muted", table is owner.current, partial(owner.show_table, table))
        return row

    def _tab(self, row: Row, y: int, name: str, note: str, colour: str, chosen: bool, act: Callable[[], None]) -> None:
        look, start = self.look, row.used
        on = "selection" if chosen else "background"
        row.add(f" {name} ", look.style("text" if chosen else "muted", on, bold=chosen))
        row.add(f"{note} " if note else "", look.style(colour, on)).gap()
        self._targets.append((y, range(start, row.used), act))

    def _advice(self, width: int) -> list[Row]:
        desk, key = self.desk, self.terminal.keymap.label("manage_keys")
        accounts = [desk.hub.account(venue) for venue in self._owner.venues()]
        troubled = [account for account in accounts if not account.health.live]
        absent = [account for account in troubled if is_absent(desk, account)] if len(accounts) > 1 else []
        notes = [self._note(account, key) for account in troubled if account not in absent]
        lacking = [account for account in accounts if account.health.live and account.notes]
        notes += [(f"{account.venue}: {shortfall(account)}", "warning") for account in lacking]
        if absent and not is_replay(desk):
            trouble = next(filter(None, map(keyring_trouble, absent)), "")
            names = ", ".join(account.venue for account in absent)
            notes.append((f"Not connected: {names}. {trouble} Press {key} to set up.", "muted"))
        return [
            Row(self.look, width).gap().add(line, colour) for text, colour in notes for line in wrap(text, width - 2)
        ]

    def _note(self, account: AccountStore, key: str) -> tuple[str, str]:
        return f"{account.venue}: {account_advice(self.desk, account, key)}", account_badge(self.desk, account)[1]
