"""Finds missed fills. Stabyl has no list of an account's fills, but each order says how much of it has filled."""

from dataclasses import dataclass
from decimal import Decimal

from tui.model.account import Fill, Order
from tui.model.numbers import ZERO

_MOST_ORDERS = 5000
_MOST_TRIES = 3


@dataclass(slots=True)
class _Entry:
    filled: Decimal = ZERO
    counted: Decimal = ZERO
    created: float = 0.0
    tries: int = 0
    old: bool = False


class FillTally:
    def __init__(self) -> None:
        self._entries: dict[str, _Entry] = {}

    def hear_order(self, order: Order) -> None:
        entry = self._entry(order.id)
        entry.created = order.created or entry.created
        if order.filled is not None and order.filled != entry.filled:
            entry.filled, entry.tries, entry.old = order.filled, 0, False

    def hear_fill(self, fill: Fill) -> None:
        """Only for a fill that was not known before."""
        if fill.order_id:
            entry = self._entry(fill.order_id)
            entry.counted, entry.tries = entry.counted + fill.quantity, 0

    def call_all_old(self) -> None:
        """What is missing now predates this run, so it can be loaded a little at a time."""
        for entry in self._entries.values():
            entry.old = True

    def unmatched(self, old: bool) -> list[str]:
        """The orders whose fills do not add up to their filled quantity, newest first."""
        open_cases = {
            order_id: entry
            for order_id, entry in self._entries.items()
            if entry.old == old and entry.filled != entry.counted and entry.tries < _MOST_TRIES
        }
        return sorted(open_cases, key=lambda order_id: -open_cases[order_id].created)

    def looked_up(self, order_id: str) -> None:
        self._entry(order_id).tries += 1

    def _entry(self, order_id: str) -> _Entry:
        entry = self._entries[order_id] = self._entries.pop(order_id, _Entry())
        if len(self._entries) > _MOST_ORDERS:
            del self._entries[next(iter(self._entries))]
        return entry
