"""The rows of Toobit's signed REST answers."""

from decimal import Decimal

from tui.simulator.account.records import Fill, Order, Position
from tui.simulator.calls import Json
from tui.simulator.toobit.market_wire import FIRST_ID, Instrument, plain

ACCOUNT_ID = 1_700_000_000_000_000_001
FIRST_ROW_ID = 2_200_000_000_000_000_001  # a fill's `id`, which is not its `ticketId`
STATUSES = {
    "pending": "PENDING_NEW",
    "open": "NEW",
    "partially_filled": "PARTIALLY_FILLED",
    "filled": "FILLED",
    "cancelled": "CANCELED",
    "expired": "CANCELED",
    "rejected": "REJECTED",
}
PLAN_STATUSES = {
    "open": "ORDER_NEW",
    "triggered": "ORDER_FILLED",
    "filled": "ORDER_FILLED",
    "cancelled": "ORDER_CANCELED",
    "expired": "ORDER_NOT_EFFECTIVE",
    "rejected": "ORDER_REJECTED",
}


def category(order: Order) -> str:
    """Which list an order is in."""
    return "LIMIT" if not order.plan else "STOP" if order.plan == "stop" else "STOP_PROFIT_LOSS"


def futures_side(order: Order) -> str:
    return f"{order.side.upper()}_{'CLOSE' if order.reduce_only else 'OPEN'}"


def position_side(order: Order) -> str:
    return "LONG" if (order.side == "buy") != order.reduce_only else "SHORT"


def time_in_force(order: Order) -> str:
    return "IOC" if order.price is None else "GTC"


def order_head(found: Instrument, order: Order) -> Json:
    return {
        "time": found.forms.text_time(order.created),
        "updateTime": found.forms.text_time(order.updated),
        "orderId": found.forms.text(FIRST_ID + order.id),
        "clientOrderId": order.client_id,
        "price": plain(order.price),
        "origQty": found.size(order.quantity),
        "status": (PLAN_STATUSES if order.plan else STATUSES)[order.status],
    }


def order_row(found: Instrument, order: Order, leverage: int) -> Json:
    row = order_head(found, order) | {
        "symbol": found.name,
        "executedQty": found.size(order.filled),
        "avgPrice": plain(order.average_price),
        "timeInForce": time_in_force(order),
    }
    if not found.perpetual:
        return row | {
            "cumulativeQuoteQty": plain(order.filled_value),
            "type": order.type.upper(),
            "side": order.side.upper(),
            "stopPrice": "0.0",
            "isWorking": True,
        }
    trigger = {"stopPrice": plain(order.trigger_price)} if order.plan else {}
    return row | {
        "leverage": str(leverage),
        "marginLocked": plain(order.locked),
        "type": category(order),
        "side": futures_side(order),
        "priceType": "MARKET" if order.price is None else "INPUT",
        **trigger,
    }


def order_row_v2(found: Instrument, order: Order, leverage: int) -> Json:
    row = order_row(found, order, leverage)
    at_market = row.pop("priceType") == "MARKET"
    row |= {"side": order.side.upper(), "positionSide": position_side(order)}
    row["contractMultiplier"] = plain(found.multiplier)
    if not order.plan:
        return row | {"type": order.type.upper()}
    row |= {"type": category(order) + ("_MARKET" if at_market else ""), "triggerBy": "CONTRACT_PRICE"}
    if order.plan != "stop":
        row["stopOrderType"] = "TAKE_PROFIT" if order.plan == "take_profit" else "STOP_LOSS"
        row["stopType"] = "TRAILING_STOP" if order.trail else "FIXED_STOP"
    if order.trail:
        row |= {"activeStatus": 1, "fallbackType": "PRICE", "fallbackQuantity": plain(order.trail)}
    return row


def fill_row(found: Instrument, fill: Fill, order: Order) -> Json:
    row = {
        "time": found.forms.text_time(fill.time),
        "id": found.forms.text(FIRST_ROW_ID + fill.id),
        "orderId": found.forms.text(FIRST_ID + fill.order_id),
        "ticketId": found.forms.text(FIRST_ID + fill.id),
        "symbol": found.name,
        "price": plain(fill.price),
        "qty": found.size(fill.quantity),
        "commission": plain(fill.fee),
        "commissionAsset": fill.fee_asset,
        "isMaker": fill.maker,
    }
    if not found.perpetual:
        return row | {"isBuyer": fill.side == "buy"}
    realised = plain(fill.realised_pnl)
    return row | {"makerRebate": "0", "type": "LIMIT", "side": futures_side(order), "realizedPnl": realised}


def position_row(found: Instrument, position: Position, closing: Decimal) -> Json:
    """`closing` is the part that open orders would close."""
    unrealised = position.unrealised_pnl(found.mark_price)
    return {
        "symbol": found.name,
        "side": position.side.upper(),
        "avgPrice": plain(position.entry_price),
        "position": found.size(position.quantity),
        "available": found.size(max(position.quantity - closing, Decimal(0))),
        "leverage": str(position.leverage),
        "lastPrice": plain(found.market.last_price),
        "markPrice": plain(found.mark_price),
        "positionValue": plain(position.entry_price * position.quantity),
        "flp": plain(position.liquidation_price),
        "margin": plain(position.margin),
        "marginRate": "",
        "unrealizedPnL": plain(unrealised),
        "profitRate": plain(round(unrealised / position.margin, 4) if position.margin else 0),
        "realizedPnL": plain(position.realised_pnl),
        "minMargin": "0",
        "maxNotionalValue": "10000000",
    }
