"""An example of every Stabyl message, with the fields and values of its documentation."""

import json

from tui.model.events import Source
from tui.model.frame import Frame
from tui.venues.stabyl import VENUE

MARKETS = list(VENUE.fixed_markets)
KEY = "stabyl:USD/NGN"
MARKET, ACCOUNT = Source("stabyl", "market"), Source("stabyl", "account")
BOOK = "orderbook.USD_NGN"
AT, TIME = "2026-01-14T10:31:00Z", 1_768_386_660.0


def socket(message, source=MARKET, tag="", time=TIME):
    return Frame(time, source, "ws", "ws://127.0.0.1/v1/ws", json.dumps(message), tag=tag)


def data(topic, seq, payload, epoch="e1", **frame):
    message = {"type": "data", "topic": topic, "seq": seq, "ts": AT, "epoch": epoch, "data": payload}
    return socket(message, ACCOUNT if topic.startswith("user.") else MARKET, **frame)


def reply(route, payload, source=MARKET, tag=""):
    body = json.dumps({"status": "success", "data": payload})
    return Frame(TIME, source, "rest", f"http://127.0.0.1/v1/partner/{route}", body, tag=tag)


def book(sequence, bids=(("1650.00", "10.00"),), asks=(("1650.50", "8.00"),)):
    sides = {"bids": bids, "asks": asks}
    levels = {name: [{"price": price, "quantity": size} for price, size in side] for name, side in sides.items()}
    return {"pair_id": "USD/NGN", "sequence": sequence, **levels}


def subscribed(payload=None, epoch="e1"):
    snapshots = {"snapshots": [{"topic": BOOK, "ts": AT, "data": payload}]} if payload else {}
    return socket({"type": "subscribed", "topics": [BOOK, "trades.USD_NGN"], "epoch": epoch, **snapshots})


def rest_book(payload, tag="", levels=500):
    return reply(f"exchange/orderbook/USD%2FNGN/snapshot?levels={levels}", payload | {"timestamp": AT}, tag=tag)


def batch(seq, *updates, **options):
    rows = [dict(zip(("sequence", "side", "price", "quantity"), update, strict=True)) for update in updates]
    return data(BOOK, seq, {"pair_id": "USD/NGN", "updates": rows, "timestamp": AT}, **options)


TRADE = {"id": "t1", "pair_id": "USD/NGN", "price": "1649.50", "quantity": "25.00", "side": "buy", "sequence": 901235}
TICKER = {"pair_id": "USD/NGN", "last": "1650.00", "best_bid": "1649.50", "best_ask": "1650.50", "timestamp": AT}
TICKER |= {"volume": "10000.00", "volume_quote": "16500000.00"}
CANDLE = {"timestamp": AT, "open": "1649.00", "high": "1651.00", "low": "1648.50", "close": "1650.00"}
CANDLE |= {"volume": "125.00", "volume_quote": "206250.00", "trade_count": 8}

ORDER = {"id": "o1", "client_order_id": "cli-123", "pair_id": "USD/NGN", "side": "buy", "order_type": "limit"}
ORDER |= {"time_in_force": "GTC", "status": "partially_filled", "quantity": "100.00", "filled_quantity": "50.00"}
ORDER |= {"price": "1650.00", "avg_fill_price": "1649.50", "created_at": "2026-01-14T10:30:00Z"}
PUSHED_ORDER = ORDER | {"order_id": "o1", "time_in_force": "gtc", "remaining_quantity": "50.00", "timestamp": AT}
FILL = {"price": "1649.50", "quantity": "25.00", "fee": "0.25", "fee_currency": "USD"}
PUSHED_FILL = FILL | {"fill_id": "f1", "order_id": "o1", "pair_id": "USD/NGN", "side": "buy", "liquidity": "maker"}
PUSHED_FILL |= {"notional": "41237.50", "sequence": 901235, "timestamp": AT}
BALANCE = {"currency": "NGN", "available": "900.50", "locked": "99.50", "total": "1000.00", "rail_equivalents": None}
CREDIT = {"currency": "USD", "status": "active", "credit_limit": "500", "credit_used": "120", "outstanding": "120"}
CREDIT |= {"available_credit": "380", "next_due_at": None, "overdue": False, "withdrawal_blocked": False}
TRANSACTION = {"id": "x1", "tx_type": "withdrawal", "amount": "75.00", "currency": "USD", "rail": "crypto"}
TRANSACTION |= {"status": "success", "reference": "r1", "description": "To treasury", "created_at": AT}

SHAPES = {
    "subscribed": subscribed(book(901234)),
    "batch": batch(1, (901235, "bid", "1650.00", "12.00"), (901236, "ask", "1651.00", "3.00")),
    "full book": data(BOOK, 2, book(901240) | {"timestamp": AT}),
    "rest book": rest_book(book(901241)),
    "trade": data("trades.USD_NGN", 1, TRADE | {"timestamp": AT}),
    "ticker": data("ticker.USD_NGN", 1, TICKER),
    "candle": data("candles.USD_NGN.1m", 1, CANDLE | {"pair_id": "USD/NGN", "interval": "1m"}),
    "rest trades": reply("exchange/trades?pair_id=USD%2FNGN", {"trades": [TRADE | {"created_at": AT}]}),
    "rest candles": reply("exchange/candles?pair_id=USD%2FNGN&interval=1m", {"interval": "1m", "candles": [CANDLE]}),
    "unsubscribed": socket({"type": "unsubscribed", "topics": ["ticker.USD_NGN"]}),
    "pong": socket({"type": "pong"}),
    "error": socket({"type": "error", "error": {"code": "RATE_LIMITED", "message": "slow down"}}),
    "reset": socket({"type": "connection_reset"}),
    "account subscribed": socket({"type": "subscribed", "topics": ["user.orders"], "epoch": "e1"}, ACCOUNT),
    "order": data("user.orders", 44, PUSHED_ORDER),
    "fill": data("user.fills", 45, PUSHED_FILL),
    "orders": reply("exchange/orders?limit=100&offset=0", {"orders": [ORDER], "count": 1}, ACCOUNT),
    "details": reply("exchange/orders/o1", {"order": ORDER, "fills": [FILL | {"id": "f1", "created_at": AT}]}, ACCOUNT),
    "balances": reply("wallets/balances/overview", {"balances": [BALANCE], "credit": CREDIT}, ACCOUNT),
    "transactions": reply("wallets/transactions?limit=50", {"items": [TRANSACTION], "next_cursor": "c2"}, ACCOUNT),
    "account reset": socket({"type": "connection_reset"}, ACCOUNT),
}
FRAMES = list(SHAPES.values())
