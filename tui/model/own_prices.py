"""The prices in one market that matter to the user: orders, triggers, entry and liquidation."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Literal, NamedTuple

from tui.model.account import Order, Position
from tui.model.numbers import ceil_to, floor_to

Kind = Literal["liquidation", "order", "trigger", "entry"]
_MOST_URGENT_FIRST: tuple[Kind, ...] = ("liquidation", "order", "trigger", "entry")


class OwnPrice(NamedTuple):
    kind: Kind
    side: str | None
    """Buy or sell for an order; long or short for a position."""
    price: Decimal | None
    """None for a market order, or where the venue did not say."""
    quantity: Decimal | None


def own_prices(market: str, open_orders: Iterable[Order], positions: Iterable[Position]) -> list[OwnPrice]:
    """Highest first. An order that waits for a trigger is not in the book, so it stands at the trigger's price."""
    found = []
    for order in open_orders:
        if order.market == market:
            waits = (order.trigger_price or order.trigger) and not order.filled
            price = order.trigger_price if waits else order.price
            found.append(OwnPrice("trigger" if waits else "order", order.side, price or None, order.remaining))
    for position in positions:
        if position.market == market:
            found.append(OwnPrice("entry", position.side, position.entry_price, position.quantity))
            if position.liquidation_price:
                found.append(OwnPrice("liquidation", position.side, position.liquidation_price, position.quantity))
    return sorted(found, key=lambda own: -(own.price or 0))


def by_row(prices: Iterable[OwnPrice], step: Decimal) -> dict[Decimal, tuple[OwnPrice, ...]]:
    """Like things on one row are added up, and the most urgent comes first."""
    rows: dict[Decimal, dict[tuple[Kind, str | None], OwnPrice]] = {}
    for own in sorted(prices, key=lambda own: _MOST_URGENT_FIRST.index(own.kind)):
        if own.price is None:
            continue
        row = rows.setdefault(_row_of(own, own.price, step), {})
        if held := row.get((own.kind, own.side)):
            total = None if held.quantity is None or own.quantity is None else held.quantity + own.quantity
            row[own.kind, own.side] = held._replace(quantity=total)
        else:
            row[own.kind, own.side] = own
    return {price: tuple(row.values()) for price, row in rows.items()}


def _row_of(own: OwnPrice, price: Decimal, step: Decimal) -> Decimal:
    """An order shares the row of its level in the book. Liquidation never looks further off than it is."""
    if (own.kind, own.side) in (("order", "buy"), ("liquidation", "short")):
        return floor_to(price, step)
    if (own.kind, own.side) in (("order", "sell"), ("liquidation", "long")):
        return ceil_to(price, step)
    return floor_to(price + step / 2, step)
