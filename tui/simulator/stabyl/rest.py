"""Stabyl's REST routes."""

import re
from collections.abc import Callable
from datetime import datetime
from typing import TYPE_CHECKING
from urllib.parse import unquote

from tui.simulator.calls import Call, Json, Refusal, whole_number
from tui.simulator.market.market import Market
from tui.simulator.stabyl import wire

if TYPE_CHECKING:
    from tui.simulator.stabyl.face import StabylFace

# Assumed: the caps on `limit`, the size of a default page of orders, and that lists run newest first.
MOST_TRADES, MOST_CANDLES, MOST_ROWS, USUAL_ROWS = 200, 500, 100, 20
NO_CREDIT = {
    "currency": "NGN",
    "status": "inactive",
    **dict.fromkeys(
        ("credit_limit", "credit_used", "available_credit", "outstanding", "net_positive", "net_negative"), "0.00"
    ),
    "next_due_at": None,
    "overdue": False,
    "withdrawal_blocked": False,
}


def error(status: int, code: str, message: str) -> Refusal:
    return Refusal(status, {"status": "error", "error": {"code": code, "message": message}})


def _invalid(name: str) -> Refusal:
    return error(400, "VALIDATION_FAILED", f"{name} is missing or invalid")


def _integer(call: Call, name: str, default: int) -> int:
    if (number := whole_number(call.query.get(name, default))) is None:
        raise _invalid(name)
    return number


def _limit(call: Call, default: int, most: int) -> int:
    return min(_integer(call, "limit", default) or default, most)


def _pair(face: "StabylFace", pair: str | None) -> Market:
    if pair is None:
        raise _invalid("pair_id")
    if pair not in face.markets:
        raise error(404, "NOT_FOUND", "unknown pair")
    return face.markets[pair]


def _markets(face: "StabylFace", call: Call) -> Json:
    # Assumed: the fields of this route and of ticker/24h are undocumented, so they borrow the socket's names.
    return {"markets": [{"pair_id": symbol} for symbol in face.markets]}


def _ticker(face: "StabylFace", call: Call) -> Json:
    return wire.ticker(_pair(face, call.query.get("pair_id")), call.time)


def _snapshot(face: "StabylFace", call: Call, pair: str) -> Json:
    book = wire.snapshot(_pair(face, unquote(pair)), _integer(call, "levels", 0) or None)
    return book | {"timestamp": wire.moment(call.time)}


def _trades(face: "StabylFace", call: Call) -> Json:
    market, limit = _pair(face, call.query.get("pair_id")), _limit(call, 50, MOST_TRADES)
    after = _integer(call, "after_sequence", 0)
    trades = [trade for trade in market.trades if trade.sequence > after]
    chosen = trades[:limit] if "after_sequence" in call.query else trades[-limit:]
    return {"trades": [wire.trade(trade, "created_at") | {"pair_id": market.symbol} for trade in reversed(chosen)]}


def _public_fills(face: "StabylFace", call: Call) -> Json:
    """Everyone's executions, as the API reference says, and not the account's."""
    trades = list(_pair(face, call.query.get("pair_id")).trades)[-_limit(call, 50, MOST_TRADES) :]
    return {"fills": [wire.trade(trade, "created_at") for trade in reversed(trades)]}


def _candles(face: "StabylFace", call: Call) -> Json:
    market, interval = _pair(face, call.query.get("pair_id")), call.query.get("interval")
    if interval not in wire.INTERVALS:
        raise _invalid("interval")
    try:
        end = datetime.fromisoformat(call.query["before"]).timestamp() - 0.001 if "before" in call.query else None
    except ValueError:
        raise _invalid("before") from None
    candles = market.candles(interval, _limit(call, 100, MOST_CANDLES), end=end)
    return {"pair_id": market.symbol, "interval": interval, "candles": [wire.candle(c) for c in reversed(candles)]}


def _orders(face: "StabylFace", call: Call) -> Json:
    status, pair, offset = call.query.get("status"), call.query.get("pair_id"), _integer(call, "offset", 0)
    if status not in (None, *wire.STATUSES):
        raise _invalid("status")
    orders = [
        order
        for order in reversed(face.account.orders.values())
        if status in (None, wire.status(order)) and pair in (None, order.symbol) and not order.plan
    ]
    page = orders[offset : offset + _limit(call, USUAL_ROWS, MOST_ROWS)]
    return {"orders": [wire.order_row(order) for order in page], "count": len(page)}


def _order(face: "StabylFace", call: Call, order_id: str) -> Json:
    order = next((order for order in reversed(face.account.orders.values()) if wire.uuid(order.id) == order_id), None)
    if order is None:
        raise error(404, "NOT_FOUND", "unknown order")
    fills = [wire.fill_row(fill) for fill in face.account.fills if fill.order_id == order.id]
    return {"order": wire.order_detail(order), "fills": fills}


def _balances(face: "StabylFace", call: Call) -> Json:
    balances = [wire.balance(balance) for balance in face.account.balances.values()]
    return {"balances": balances, "credit": NO_CREDIT, "generated_at": wire.moment(call.time)}


def _transactions(face: "StabylFace", call: Call) -> Json:
    rows = [wire.transaction(transfer) for transfer in reversed(face.account.transfers)]
    ids = [row["id"] for row in rows]
    if "cursor" in call.query:
        if call.query["cursor"] not in ids:
            raise _invalid("cursor")
        rows = rows[ids.index(call.query["cursor"]) + 1 :]
    filters = call.query.keys() & {"rail", "currency", "status", "tx_type"}
    rows = [row for row in rows if all(row[key] == call.query[key] for key in filters)]
    page = rows[: _limit(call, USUAL_ROWS, MOST_ROWS)]
    return {"items": page, "next_cursor": page[-1]["id"] if len(rows) > len(page) else None}


# Matched against the raw path, so a pair with a bare slash finds nothing.
MARKET_ROUTES: dict[str, Callable[..., Json]] = {
    "exchange/markets": _markets,
    "exchange/ticker/24h": _ticker,
    "exchange/orderbook/([^/]+)/snapshot": _snapshot,
    "exchange/trades": _trades,
    "exchange/candles": _candles,
    "exchange/fills": _public_fills,
}
ACCOUNT_ROUTES: dict[str, Callable[..., Json]] = {
    "exchange/orders": _orders,
    "exchange/orders/([^/]+)": _order,
    "wallets/balances/overview": _balances,
    "wallets/transactions": _transactions,
}


def answer(face: "StabylFace", call: Call) -> Json:
    keyed = face.accepts_key(call.headers.get("X-Api-Key"))
    if keyed and call.method != "GET":
        raise error(403, "FORBIDDEN", "this key may only read")
    if keyed and not face.wallet_access and call.path.startswith("/v1/partner/wallets/"):
        raise error(403, "FORBIDDEN", "this key has no wallet access")
    routes = MARKET_ROUTES | ACCOUNT_ROUTES if keyed else MARKET_ROUTES if face.public_rest else {}
    for pattern, route in routes.items():
        if call.method == "GET" and (match := re.fullmatch(f"/v1/partner/{pattern}", call.path)):
            return {"status": "success", "data": route(face, call, *match.groups())}
    raise error(404, "NOT_FOUND", "unknown route") if keyed else error(401, "UNAUTHORIZED", "missing or invalid key")
