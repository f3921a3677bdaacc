"""Binance's signed queries, which REST and the WebSocket API share."""

from typing import TYPE_CHECKING

from tui.simulator.binance.account_wire import fill_row, order_row
from tui.simulator.binance.market_wire import name, number
from tui.simulator.binance.queries import Query
from tui.simulator.binance.rules import Params, error, integer, required, row_limit
from tui.simulator.calls import Json, milliseconds
from tui.simulator.market.paths import DAY

if TYPE_CHECKING:
    from tui.simulator.binance.face import BinanceFace


def _account(face: "BinanceFace", params: Params) -> Json:
    omit_zero = str(params.get("omitZeroBalances")).lower() == "true"
    fee, nothing = "0.00100000", "0.00000000"
    return {
        "commissionRates": {"maker": fee, "taker": fee, "buyer": nothing, "seller": nothing},
        "canTrade": True,
        "canWithdraw": True,
        "canDeposit": True,
        "updateTime": milliseconds(face.account.updated),
        "accountType": "SPOT",
        "balances": [
            {"asset": balance.asset, "free": number(balance.free), "locked": number(balance.locked)}
            for balance in face.account.balances.values()
            if balance.free or balance.locked or not omit_zero
        ],
        "permissions": ["SPOT"],
        "uid": 100_000_001,
    }


def _open_orders(face: "BinanceFace", params: Params) -> object:
    symbol = face.named(params["symbol"]).symbol if "symbol" in params else None
    orders = [order for order in face.account.open_orders if symbol in (None, order.symbol)]
    return [order_row(order, name(face.market(order.symbol))) for order in orders]


def _order(face: "BinanceFace", params: Params) -> object:
    market = face.named(required(params, "symbol"))
    order = face.account.orders.get(integer(params, "orderId") or 0)
    if order is None or order.symbol != market.symbol:
        raise error(-2013, "Order does not exist.")
    return order_row(order, name(market))


def _all_orders(face: "BinanceFace", params: Params) -> object:
    market = face.named(required(params, "symbol"))
    orders = [order for order in face.account.orders.values() if order.symbol == market.symbol]
    return [order_row(order, name(market)) for order in orders[-row_limit(params) :]]


def _my_trades(face: "BinanceFace", params: Params) -> object:
    market = face.named(required(params, "symbol"))
    order_id, first, start, end = (integer(params, key) for key in ("orderId", "fromId", "startTime", "endTime"))
    if (order_id, first) != (None, None) and (start, end) != (None, None):
        raise error(-1128, "Combination of optional parameters invalid.")
    if start is not None and end is not None and end - start > DAY * 1000:
        raise error(-1127, "More than 24 hours between startTime and endTime.")
    fills = [
        fill
        for fill in face.account.fills
        if fill.symbol == market.symbol
        and order_id in (None, fill.order_id)
        and fill.id >= (first or 0)
        and (start or 0) <= milliseconds(fill.time) <= (end or 1 << 63)
    ]
    limit = row_limit(params)
    return [fill_row(f, name(market)) for f in (fills[-limit:] if first is None and start is None else fills[:limit])]


ACCOUNT_QUERIES = {
    "account": Query(_account, ("omitZeroBalances",), signed=True),
    "openOrders": Query(_open_orders, ("symbol",), signed=True),
    "order": Query(_order, ("symbol", "orderId"), signed=True),
    "allOrders": Query(_all_orders, ("symbol", "limit"), signed=True),
    "myTrades": Query(_my_trades, ("symbol", "orderId", "fromId", "startTime", "endTime", "limit"), signed=True),
}
