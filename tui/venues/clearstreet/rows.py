"""Clear Street's orders, trades and locates as ours."""

from typing import Any

from tui.model.account import ENDED_UNSEEN, FINAL_STATUSES, Activity, Balance, Fill, Order
from tui.model.events import ActivityUpdate, BalancesUpdate, Event
from tui.model.market_data import Side
from tui.model.numbers import plain
from tui.venues.clearstreet import account_wire as wire
from tui.venues.clearstreet import market_of

_SIDES: dict[str | None, Side] = {"buy": "buy", "sell": "sell", "sell-short": "sell"}
_STATUSES = {"new": "open", "partially-filled": "partially_filled", "canceled": "cancelled", "pending-new": "pending"}
_WORKING = ("open", "partially_filled", "pending")
_ENDED = ("closed", "rejected")


def order_from(data: Any, account: str) -> Order:
    """An order comes bare, or wrapped as the route for one order wraps it."""
    row = wire.Order.model_validate(data.get("order", data) if isinstance(data, dict) else data)
    return Order(
        row.order_id,
        market_of(row.symbol).key,
        _SIDES.get(row.side),
        row.order_type and row.order_type.replace("-", "_"),
        _status(row),
        row.price or None,
        row.quantity,
        row.filled_quantity,
        average_price=row.average_price or None,
        trigger_price=row.stop_price or None,
        time_in_force=row.time_in_force,
        client_id=row.reference_id or None,
        reason=row.text or "",
        created=row.created_at,
        updated=row.updated_at,
        version=row.version,
        final=row.state in _ENDED,
        account=account,
    )


def _status(row: wire.Order) -> str:
    """`state` says whether an order can still fill. `status` is used as far as it agrees."""
    status = _STATUSES.get(row.status or "", row.status)
    if row.state == "rejected":
        return "rejected"
    if row.state == "closed":
        return status if status and status not in _WORKING else ENDED_UNSEEN
    if not status or (row.state == "open" and status in FINAL_STATUSES):
        return "partially_filled" if row.filled_quantity else "open"
    return status


def fill_from(row: wire.Trade, market: str, account: str) -> Fill:
    side = _SIDES.get(row.side)
    return Fill(row.trade_id, row.order_id, market, row.created_at, side, row.price, row.quantity, account=account)


def locate_events(row: wire.LocateInventory, symbol: str, time: float, account: str) -> list[Event]:
    """A balance has no room for the shares used, so the activity log gets all three figures."""
    figures = {"available": row.available, "reserved": row.reserved, "used": row.used}
    text = ", ".join(f"{plain(amount)} {name}" for name, amount in figures.items() if amount is not None)
    entry = Activity(f"locate {account} {symbol}", time, "locate", f"{symbol} locates: {text}", account=account)
    balance = Balance(symbol, row.available, row.reserved, "locate", account=account)
    return [BalancesUpdate([balance]), *([ActivityUpdate([entry])] if text else [])]
