"""One venue's account, merged from its stream and from the lists that reconcile it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

from tui.model import events
from tui.model.account import Activity, Balance, Fill, Order, Position
from tui.model.events import Event
from tui.model.numbers import ZERO
from tui.model.status import Health
from tui.stores.health import LinkStore
from tui.stores.orders import Key, OrderLedger, completed
from tui.stores.store import Store

MAX_FILLS = 10_000
MAX_ACTIVITY = 1000

Held = TypeVar("Held", Position, Balance)


class AccountStore(Store):
    def __init__(self, venue: str, link: LinkStore) -> None:
        self.venue = venue
        self.link = link
        self.ledger = OrderLedger()
        self.history_covers = ""
        self._fills: dict[Key, Fill] = {}
        self._fills_dropped_up_to = float("-inf")
        self._positions: dict[Key, Position] = {}
        self._balances: dict[Key, Balance] = {}
        self._activity: dict[str, Activity] = {}
        self._as_of = 0.0
        self._pushed: set[Key] = set()
        """Rows that the stream has changed since the current load began."""

    @property
    def health(self) -> Health:
        return self.link.health

    @property
    def orders(self) -> list[Order]:
        """Open ones first, then newest first."""
        return sorted(self.ledger, key=lambda order: (not order.is_open, -(order.created or order.updated or 0)))

    @property
    def open_orders(self) -> list[Order]:
        return [order for order in self.ledger if order.is_open]

    @property
    def fills(self) -> list[Fill]:
        """Oldest first."""
        return sorted(self._fills.values(), key=lambda fill: (fill.time, len(fill.id), fill.id))

    @property
    def positions(self) -> list[Position]:
        return [position for _, position in sorted(self._positions.items()) if position.quantity]

    @property
    def balances(self) -> list[Balance]:
        return [row for _, row in sorted(self._balances.items()) if row.kind != "asset" or row.total != 0]

    @property
    def activity(self) -> list[Activity]:
        """Oldest first."""
        return sorted(self._activity.values(), key=lambda entry: entry.time)

    def apply(self, event: events.AccountEvent) -> list[Event]:
        """Returns what took effect. Orders and fills that were already known are left out."""
        self.touch()
        match event:
            case events.LoadStarted(as_of):
                self._as_of = as_of
                self._pushed.clear()
            case events.OrdersUpdate(orders, history):
                if not history:
                    self._pushed.update(order.key for order in orders)
                changed = [put for order in orders if (put := self.ledger.put(order, history))]
                return [events.OrdersUpdate(changed, history)]
            case events.OpenOrdersListed(keys, account):
                ended = self.ledger.end_unlisted(keys | self._pushed, account, self._as_of)
                return [events.OrdersUpdate(ended, history=True)]
            case events.FillsUpdate(fills, history):
                return [events.FillsUpdate(self._add_fills(fills), history)]
            case events.PositionsUpdate(rows, complete, account):
                return [events.PositionsUpdate(self._merge(self._positions, rows, complete, account, _flat))]
            case events.BalancesUpdate(balances, complete, account):
                return [events.BalancesUpdate(self._merge(self._balances, balances, complete, account, _emptied))]
            case events.ActivityUpdate(entries):
                return [events.ActivityUpdate(self._add_activity(entries))]
            case events.HistoryCovered(text):
                self.history_covers = text
        return [event]

    def _add_fills(self, fills: Sequence[Fill]) -> list[Fill]:
        new = []
        for fill in fills:
            if held := self._fills.get(fill.key):
                self._fills[fill.key] = completed(held, fill)
            elif fill.time > self._fills_dropped_up_to:
                self._fills[fill.key] = fill
                new.append(fill)
        if len(self._fills) > MAX_FILLS * 1.1:
            for fill in self.fills[:-MAX_FILLS]:
                self._fills_dropped_up_to = self._fills.pop(fill.key).time
        return new

    def _add_activity(self, entries: Sequence[Activity]) -> list[Activity]:
        changed = [entry for entry in entries if self._activity.get(entry.id) != entry]
        self._activity.update((entry.id, entry) for entry in changed)
        if len(self._activity) > MAX_ACTIVITY:
            self._activity = {entry.id: entry for entry in self.activity[-MAX_ACTIVITY:]}
        return changed

    def _merge(
        self,
        table: dict[Key, Held],
        rows: Sequence[Held],
        complete: bool,
        account: str | None,
        absent: Callable[[Held], Held],
    ) -> list[Held]:
        """Emptied rows stay in the table, so that a late event cannot bring them back."""
        if complete:
            listed = {row.key for row in rows}
            gone = [row for key, row in table.items() if key not in listed and account in (None, row.account)]
            rows = list(rows) + [replace(absent(row), updated=None) for row in gone]
            rows = [replace(row, updated=self._as_of) if row.updated is None else row for row in rows]
            rows = [row for row in rows if not self._outranked(row, table)]
        else:
            rows = [row for row in rows if not _is_older(row, table.get(row.key))]
            self._pushed.update(row.key for row in rows)
        changed = []
        for row in rows:
            held = table.get(row.key)
            table[row.key] = row
            if held is None or replace(held, updated=row.updated) != row:
                changed.append(row)
        return changed

    def _outranked(self, row: Held, table: dict[Key, Held]) -> bool:
        """Whether the stream has spoken of this row since the list may have been made."""
        if row.key not in self._pushed or (held := table.get(row.key)) is None:
            return False
        return held.updated is None or held.updated >= (row.updated or 0)


def _is_older(row: Held, held: Held | None) -> bool:
    return held is not None and row.updated is not None and held.updated is not None and row.updated < held.updated


def _flat(position: Position) -> Position:
    return replace(position, quantity=ZERO)


def _emptied(balance: Balance) -> Balance:
    return replace(balance, free=ZERO, locked=ZERO) if balance.kind == "asset" else balance
