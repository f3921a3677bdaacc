"""Binance's account messages."""

from tui.simulator.account.records import ZERO, Event, Fill, Order
from tui.simulator.binance.market_wire import number
from tui.simulator.calls import Json, milliseconds

STATUSES = {
    "pending": "PENDING_NEW",
    "open": "NEW",
    "partially_filled": "PARTIALLY_FILLED",
    "filled": "FILLED",
    "cancelled": "CANCELED",
    "rejected": "REJECTED",
    "expired": "EXPIRED",
    # The venue would keep one id across the trigger; the account engine places a new order.
    "triggered": "EXPIRED",
}


def _order_type(order: Order) -> str:
    if order.plan is None:
        return order.type.upper()
    return ("TAKE_PROFIT" if order.plan == "take_profit" else "STOP_LOSS") + ("_LIMIT" if order.price else "")


def order_row(order: Order, symbol: str) -> Json:
    return {
        "symbol": symbol,
        "orderId": order.id,
        "orderListId": -1,
        "clientOrderId": order.client_id,
        "price": number(order.price or ZERO),
        "origQty": number(order.quantity),
        "executedQty": number(order.filled),
        "cummulativeQuoteQty": number(order.filled_value),
        "status": STATUSES[order.status],
        "timeInForce": "GTC",
        "type": _order_type(order),
        "side": order.side.upper(),
        "stopPrice": number(order.trigger_price or ZERO),
        "icebergQty": number(ZERO),
        "time": milliseconds(order.created),
        "updateTime": milliseconds(order.updated),
        "isWorking": order.plan is None,
        "workingTime": milliseconds(order.created) if order.plan is None else -1,
        "origQuoteOrderQty": number(ZERO),
        "selfTradePreventionMode": "EXPIRE_MAKER",
    }


def fill_row(fill: Fill, symbol: str) -> Json:
    return {
        "symbol": symbol,
        "id": fill.id,
        "orderId": fill.order_id,
        "orderListId": -1,
        "price": number(fill.price),
        "qty": number(fill.quantity),
        "quoteQty": number(fill.price * fill.quantity),
        "commission": number(fill.fee),
        "commissionAsset": fill.fee_asset,
        "time": milliseconds(fill.time),
        "isBuyer": fill.side == "buy",
        "isMaker": fill.maker,
        "isBestMatch": True,
    }


def execution_report(order: Order, fill: Fill | None, symbol: str) -> Json:
    row, cancelled = order_row(order, symbol), order.status == "cancelled"
    return {
        "e": "executionReport",
        "E": row["updateTime"],
        "s": symbol,
        "c": f"cancel-{order.id}" if cancelled else order.client_id,
        "S": row["side"],
        "o": row["type"],
        "f": row["timeInForce"],
        "q": row["origQty"],
        "p": row["price"],
        "P": row["stopPrice"],
        "F": row["icebergQty"],
        "g": -1,
        "C": order.client_id if cancelled else "",
        "x": "TRADE" if fill else row["status"],
        "X": row["status"],
        "r": "INSUFFICIENT_BALANCES" if order.status == "rejected" else "NONE",
        "i": order.id,
        "l": number(fill.quantity if fill else ZERO),
        "z": row["executedQty"],
        "L": number(fill.price if fill else ZERO),
        "n": number(fill.fee) if fill else "0",
        "N": fill.fee_asset if fill else None,
        "T": row["updateTime"],
        "t": fill.id if fill else -1,
        "I": row["updateTime"] % 10**10,
        "w": order.is_open and order.plan is None,
        "m": bool(fill and fill.maker),
        "M": fill is not None,
        "O": row["time"],
        "Z": row["cummulativeQuoteQty"],
        "Y": number(fill.price * fill.quantity if fill else ZERO),
        "Q": row["origQuoteOrderQty"],
        "V": row["selfTradePreventionMode"],
    }


def balance_events(event: Event) -> list[Json]:
    time, events = milliseconds(event.time), []
    if transfer := event.transfer:
        events.append({"e": "balanceUpdate", "E": time, "a": transfer.asset, "d": number(transfer.amount), "T": time})
    if event.balances:
        rows = [{"a": b.asset, "f": number(b.free), "l": number(b.locked)} for b in event.balances]
        events.append({"e": "outboundAccountPosition", "E": time, "u": time, "B": rows})
    return events
