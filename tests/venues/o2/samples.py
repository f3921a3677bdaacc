"""O2's messages, written from its documentation and SDKs. The values are made up."""

import json
from urllib.parse import urlencode

from tui.model.events import MarketsListed, Source
from tui.model.frame import Frame
from tui.venues.o2.account_decoder import LAST_BALANCE
from tui.venues.o2.decoder import Decoder
from tui.workers.pipeline import Pipeline

NOW = 1_767_225_600.0
KEY = "o2:ETH/USDC"
MARKET_ID, ETH, USDC, ACCOUNT, ORDER_ID = ("0x" + pair * 32 for pair in ("ab", "e1", "c2", "ac", "0d"))
STAMPS = {"onchain_timestamp": "1767225600", "seen_timestamp": "1767225600123456789"}
OWNER = {"ContractId": ACCOUNT}

LISTING = {
    "chain_id": "0x0",
    "markets": [
        {
            "market_id": MARKET_ID[2:].upper(),
            "contract_id": "0x01",
            "min_order": "1000000",
            "base": {"symbol": "ETH", "asset": ETH, "decimals": 9, "max_precision": 3},
            "quote": {"symbol": "USDC", "asset": USDC, "decimals": 6, "max_precision": 2},
            "margin": {},
        }
    ],
}
MARKETS = Decoder.read_markets(json.dumps(LISTING))

TRADE = {"trade_id": "0xa/0xb", "side": "Buy", "price": "95050000", "quantity": "100000000", "total": "9505000"}
TRADE |= {"timestamp": "1767225600123"}
BAR = {"timestamp": 1767225600000, "open": "95000000", "high": "96000000", "low": "94000000", "close": "95500000"}
BAR |= {"buy_volume": "1500000000", "sell_volume": "500000000"}
TICKER = {"last": "95050000", "open": "90000000", "high": "96000000", "low": "89000000", "bid": "95000000", "ask": None}
TICKER |= {"change": 5.05, "base_volume": "12500000000", "quote_volume": "1187500000", "timestamp": "1767225600123"}
ORDER = {"order_id": ORDER_ID, "market_id": MARKET_ID, "owner": OWNER, "side": "Buy", "order_type": "Spot"}
ORDER |= {"price": "95000000", "quantity": "100000000", "price_fill": "94990000", "quantity_fill": "50000000"}
ORDER |= {"timestamp": "1767225600123", "close": False, "partially_filled": True, "cancel": False}
ORDER |= {"history": [{"type": "created", "status": "success", "tx_id": "0x1"}], "fills": []}
BALANCE = {"total_unlocked": "1500000000", "total_locked": "500000000", "trading_account_balance": "1400000000"}
BALANCE |= {"order_books": {MARKET_ID: {"locked": "500000000", "unlocked": "100000000", "fee": "0"}}}


def pushed(message, role="market", time=NOW):
    body = message if isinstance(message, str) else json.dumps(message)
    tag = ACCOUNT if role == "account" else ""
    return Frame(time, Source("o2", role), "ws", "wss://o2.test/v1/ws", body, tag=tag)


def reply(path, body, role="market", tag="", time=NOW, **query):
    url = f"https://o2.test/v1/{path}?{urlencode({'market_id': MARKET_ID, **query})}"
    return Frame(time, Source("o2", role), "rest", url, json.dumps(body), tag=tag)


def sides(buys=(), sells=()):
    named = {"buys": buys, "sells": sells}
    return {name: [{"price": str(p), "quantity": str(q)} for p, q in levels] for name, levels in named.items()}


def depth(action, key, buys=(), sells=(), **more):
    return pushed({"action": action, "market_id": MARKET_ID, key: sides(buys, sells), **more})


def snapshot(buys=((95_000_000, 1_500_000_000),), sells=((95_200_000, 10**9),)):
    return depth("subscribe_depth", "orders", buys, sells)


def signed(buys=(), sells=(), **more):
    return depth("subscribe_depth_update", "changes", buys, sells, **more)


def totals(buys=(), sells=(), **more):
    return depth("subscribe_depth", "changes", buys, sells, **more)


def trades(*rows, time=NOW, action="subscribe_trades"):
    return pushed({"action": action, "market_id": MARKET_ID, "trades": rows, **STAMPS}, time=time)


def bars(*rows, tag="", time=NOW):
    return reply("bars", {"bars": rows}, tag=tag, time=time, resolution="1m", **{"from": 1767225000000})


def orders(*rows):
    return pushed({"action": "subscribe_orders", "orders": rows, **STAMPS}, "account")


def balances(*rows):
    return pushed({"action": "subscribe_balances", "balance": rows, **STAMPS}, "account")


def fills(*rows, tag=""):
    return reply("trades_by_account", {"trades": rows}, "account", tag)


def decoded(*frames, **options):
    """A pipeline that knows the sample market and has been fed these frames."""
    pipeline = Pipeline({"o2": options})
    for frame in (Frame(NOW, Source("o2", "market"), "event", event=MarketsListed(MARKETS)), *frames):
        pipeline.feed(frame)
    return pipeline


FRAMES = [
    reply("markets", LISTING),
    depth("subscribe_depth_view", "view", [(95_000_000, 10**9)], [(95_200_000, 10**9)]),
    snapshot(),
    signed([(95_000_000, -400_000_000)], [(95_100_000, 2 * 10**9)], **STAMPS),
    totals([(94_000_000, 10**9)], [(95_100_000, 0)], **STAMPS),
    reply("trades", {"trades": [TRADE | {"trade_id": "1"}]}, direction="desc", count=50),
    bars(BAR),
    trades(TRADE),
    reply("markets/ticker", [TICKER]),
    pushed("PONG"),
    pushed({"error": "Invalid subscription frequency: 200ms"}),
    pushed({"action": "error", "resync_required": True, "market_id": MARKET_ID}),
    reply("accounts", {"trade_account_id": ACCOUNT, "trade_account": {"nonce": "41"}, "session": None}, "account"),
    reply("balance", BALANCE, "account", LAST_BALANCE, asset_id=ETH),
    reply("orders", {"identity": OWNER, "market_id": MARKET_ID, "orders": [ORDER]}, "account"),
    reply("order", {"order": ORDER}, "account"),
    fills(TRADE | {"trader_side": "maker"}),
    orders(ORDER | {"order_type": {"Limit": ["95000000", 1767225600]}}),
    balances(BALANCE | {"identity": OWNER, "asset_id": USDC}),
    pushed({"action": "subscribe_nonce", "contract_id": ACCOUNT, "nonce": "42", **STAMPS}, "account"),
]
