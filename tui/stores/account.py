"""One venue's account, merged from its stream and from the lists that reconcile it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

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
GRACE_SECONDS = 5.0
"""How far a venue's lists may lag behind its stream."""

Held = TypeVar("Held", Position, Balance)
Listed = TypeVar("Listed")


class AccountStore(Store):
    """The lists that it gives are shared, and must not be changed."""

    def __init__(self, venue: str, link: LinkStore) -> None:
        self.venue = venue
        self.link = link
        self._empty()

    def _empty(self) -> None:
        self.ledger = OrderLedger()
        self.history_covers = ""
        self.notes: dict[str, str] = {}
        """By table, why it is missing or partial."""
        self._lists: dict[str, list[Any]] = {}
        self._fills: dict[Key, Fill] = {}
        self._fills_dropped_up_to = float("-inf")
        self._positions: dict[Key, Position] = {}
        self._balances: dict[Key, Balance] = {}
        self._activity: dict[str, Activity] = {}
        self._as_of = 0.0
        self._pushed: dict[Key, float | None] = {}
        """Rows on which the stream outranks the current load, and when each came."""
        self._pushed_on = self._loaded_on = 0
        """Numbers of connections."""

    @property
    def health(self) -> Health:
        return self.link.health

    @property
    def orders(self) -> list[Order]:
        """Open ones first, then newest first."""
        return self._list("orders", lambda: sorted(self.ledger, key=_order_place))

    @property
    def open_orders(self) -> list[Order]:
        return self._list("open orders", lambda: [order for order in self.ledger if order.is_open])

    @property
    def fills(self) -> list[Fill]:
        """Oldest first."""
        return self._list("fills", lambda: sorted(self._fills.values(), key=_fill_place))

    @property
    def positions(self) -> list[Position]:
        return self._list("positions", lambda: [row for _, row in sorted(self._positions.items()) if row.quantity])

    @property
    def balances(self) -> list[Balance]:
        return self._list("balances", lambda: [row for _, row in sorted(self._balances.items()) if _is_shown(row)])

    @property
    def activity(self) -> list[Activity]:
        """Oldest first."""
        return self._list("activity", lambda: sorted(self._activity.values(), key=lambda entry: entry.time))

    def _list(self, name: str, make: Callable[[], list[Listed]]) -> list[Listed]:
        if name not in self._lists:
            self._lists[name] = make()
        return self._lists[name]

    def _outdate(self, *names: str) -> None:
        for name in names:
            self._lists.pop(name, None)

    def apply(self, event: events.AccountEvent, now: float | None = None) -> list[Event]:
        """Returns what took effect. Orders and fills that were already known are left out."""
        self.touch()
        if self._pushed_on != self.link.connections:
            self._pushed_on, self._pushed = self.link.connections, {}
        match event:
            case events.LoadStarted(as_of):
                self._start_load(as_of, now)
            case events.OrdersUpdate(orders, history):
                if not history:
                    self._pushed.update((order.key, now) for order in orders)
                changed = [put for order in orders if (put := self.ledger.put(order, history))]
                if changed:
                    self._outdate("orders", "open orders")
                return [events.OrdersUpdate(changed, history)]
            case events.OpenOrdersListed(keys, account):
                ended = self.ledger.end_unlisted(keys.union(self._pushed), account, self._as_of)
                self._outdate("orders", "open orders")
                return [events.OrdersUpdate(ended, history=True)]
            case events.FillsUpdate(fills, history):
                return [events.FillsUpdate(self._add_fills(fills), history)]
            case events.PositionsUpdate(rows, complete, account):
                self._outdate("positions")
                return [events.PositionsUpdate(self._merge(self._positions, rows, complete, account, _flat, now))]
            case events.BalancesUpdate(balances, complete, account):
                self._outdate("balances")
                return [events.BalancesUpdate(self._merge(self._balances, balances, complete, account, _emptied, now))]
            case events.ActivityUpdate(entries):
                return [events.ActivityUpdate(self._add_activity(entries))]
            case events.HistoryCovered(text):
                self.history_covers = text
            case events.TableNoted(table, text):
                self.notes = {name: note for name, note in (self.notes | {table: text}).items() if note}
            case events.AccountDropped():
                self._empty()
        return [event]

    def _start_load(self, as_of: float, now: float | None) -> None:
        """All that a connection pushed before its first load counts as buffered. Later, only what is recent."""
        if self._loaded_on == self.link.connections:
            self._pushed = {
                key: came for key, came in self._pushed.items() if now and came and abs(now - came) < GRACE_SECONDS
            }
        self._as_of, self._loaded_on = as_of, self.link.connections

    def _add_fills(self, fills: Sequence[Fill]) -> list[Fill]:
        new = []
        for fill in fills:
            if held := self._fills.get(fill.key):
                if (fuller := completed(held, fill)) != held:
                    self._fills[fill.key] = fuller
                    self._outdate("fills")
            elif fill.time > self._fills_dropped_up_to:
                self._fills[fill.key] = fill
                self._outdate("fills")
                new.append(fill)
        if len(self._fills) > MAX_FILLS * 1.1:
            for fill in self.fills[:-MAX_FILLS]:
                self._fills_dropped_up_to = self._fills.pop(fill.key).time
            self._outdate("fills")
        return new

    def _add_activity(self, entries: Sequence[Activity]) -> list[Activity]:
        changed = [entry for entry in entries if self._activity.get(entry.id) != entry]
        self._activity.update((entry.id, entry) for entry in changed)
        if changed:
            self._outdate("activity")
        if len(self._activity) > MAX_ACTIVITY:
            self._activity = {entry.id: entry for entry in self.activity[-MAX_ACTIVITY:]}
            self._outdate("activity")
        return changed

    def _merge(
        self,
        table: dict[Key, Held],
        rows: Sequence[Held],
        complete: bool,
        account: str | None,
        absent: Callable[[Held], Held],
        now: float | None,
    ) -> list[Held]:
        """Emptied rows stay in the table, so that a late event cannot bring them back."""
        if complete:
            listed = {row.key for row in rows}
            gone = [row for key, row in table.items() if key not in listed and account in (None, row.account)]
            rows = list(rows) + [replace(absent(row), updated=None) for row in gone]
            rows = [row for row in rows if not self._outranked(row, table)]
            rows = [replace(row, updated=self._as_of) if row.updated is None else row for row in rows]
        else:
            rows = [row for row in rows if not _is_older(row, table.get(row.key))]
            self._pushed.update((row.key, now) for row in rows)
        changed = []
        for row in rows:
            held = table.get(row.key)
            table[row.key] = row
            if held is None or replace(held, updated=row.updated) != row:
                changed.append(row)
        return changed

    def _outranked(self, row: Held, table: dict[Key, Held]) -> bool:
        """Whether the stream has spoken of this row since the list may have been made. A newer stamp still wins."""
        if row.key not in self._pushed or (held := table.get(row.key)) is None:
            return False
        return held.updated is None or held.updated >= (row.updated or 0)


def _order_place(order: Order) -> tuple[bool, float]:
    return not order.is_open, -(order.created or order.updated or 0)


def _fill_place(fill: Fill) -> tuple[float, int, str]:
    return fill.time, len(fill.id), fill.id


def _is_shown(balance: Balance) -> bool:
    return balance.kind != "asset" or balance.total != 0


def _is_older(row: Held, held: Held | None) -> bool:
    return held is not None and row.updated is not None and held.updated is not None and row.updated < held.updated


def _flat(position: Position) -> Position:
    return replace(position, quantity=ZERO)


def _emptied(balance: Balance) -> Balance:
    return replace(balance, free=ZERO, locked=ZERO) if balance.kind == "asset" else balance
