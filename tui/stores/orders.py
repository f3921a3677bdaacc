"""One venue's orders. Whatever order events arrive in, an order only moves forward."""

from collections.abc import Iterator
from dataclasses import fields, replace
from typing import TYPE_CHECKING, TypeVar

from tui.model.account import ENDED_UNSEEN, Order

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

Row = TypeVar("Row", bound="DataclassInstance")
Key = tuple[str, ...]

MAX_ENDED_ORDERS = 2000


def completed(row: Row, other: Row) -> Row:
    """`row`, with what it leaves unknown taken from `other`."""
    unknown = (field.name for field in fields(row) if getattr(row, field.name) in (None, ""))
    return replace(row, **{name: getattr(other, name) for name in unknown})


def _is_behind(new: Order, held: Order) -> bool:
    if new.version is not None and held.version is not None and new.version != held.version:
        return new.version < held.version
    if held.status == ENDED_UNSEEN:
        return new.is_open and (new.updated or 0) <= (held.updated or 0)
    if new.is_open != held.is_open:
        return new.is_open
    if new.filled is not None and held.filled is not None and new.filled != held.filled:
        return new.filled < held.filled
    if new.updated is not None and held.updated is not None and new.updated != held.updated:
        return new.updated < held.updated
    return new.status == "pending" != held.status


class OrderLedger:
    def __init__(self) -> None:
        self.by_key: dict[Key, Order] = {}
        self._listed_at: dict[str | None, float] = {}

    def __iter__(self) -> Iterator[Order]:
        return iter(self.by_key.values())

    def put(self, order: Order, history: bool) -> Order | None:
        """Returns the order as it now stands, if it changed."""
        held = self.by_key.get(order.key)
        if held is None:
            if not history and self._predates_list(order):
                order = self._ended(order, order.updated)
        elif held.status == ENDED_UNSEEN and history and order.is_open and order.version is None:
            # Paging can skip an order. The venue's next list has the last word.
            order = completed(order, held)
        elif _is_behind(order, held):
            return None
        else:
            order = completed(order, held)
        if order == held:
            return None
        self.by_key[order.key] = order
        if len(self.by_key) > 2 * MAX_ENDED_ORDERS and not order.is_open:
            self._trim()
        return order

    def end_unlisted(self, listed: frozenset[Key], account: str | None, as_of: float) -> list[Order]:
        self._listed_at[account] = as_of
        gone = [o for o in self if o.is_open and o.key not in listed and account in (None, o.account)]
        ended = [self._ended(order, as_of) for order in gone]
        self.by_key.update((order.key, order) for order in ended)
        return ended

    def _predates_list(self, order: Order) -> bool:
        """Whether this is a late word on an order that the last full list no longer had."""
        listed_at = self._listed_at.get(order.account, self._listed_at.get(None))
        if not order.is_open or listed_at is None or order.updated is None:
            return False
        # Nothing is pushed an hour late: such a stamp is on another clock, and says nothing.
        return 1 < listed_at - order.updated < 3600

    @staticmethod
    def _ended(order: Order, time: float | None) -> Order:
        return replace(order, status=ENDED_UNSEEN, updated=time)

    def _trim(self) -> None:
        ended = sorted((order for order in self if not order.is_open), key=lambda order: order.updated or 0)
        for order in ended[:-MAX_ENDED_ORDERS]:
            del self.by_key[order.key]
