"""An example of every Binance message, with the fields of its documentation."""

import json
from decimal import Decimal

from tui.model.events import MarketsListed, Source
from tui.model.frame import Frame
from tui.model.market import Market
from tui.venues.binance.account_decoder import request_id
from tui.workers.pipeline import Pipeline

MARKETS = [Market("binance", "BTC/USDT", "BTCUSDT", "BTC", "USDT", Decimal("0.01"), Decimal("0.00001"))]
KEY = "binance:BTC/USDT"
MARKET, ACCOUNT = Source("binance", "market"), Source("binance", "account")
MS, TIME = 1_770_123_456_500, 1_770_123_456.5


def listed_pipeline():
    pipeline = Pipeline()
    pipeline.feed(Frame(TIME, MARKET, "event", event=MarketsListed(MARKETS)))
    return pipeline


def socket(message, source=MARKET):
    return Frame(TIME, source, "ws", "ws://127.0.0.1/stream", json.dumps(message, separators=(",", ":")))


def push(stream, name, **fields):
    return socket({"stream": f"btcusdt@{stream}", "data": {"e": name, "E": MS, "s": "BTCUSDT", **fields}})


def reply(route, payload):
    return Frame(TIME, MARKET, "rest", f"http://127.0.0.1/api/v3/{route}", json.dumps(payload))


def diff(first, last, bids=(), asks=()):
    return push("depth@100ms", "depthUpdate", U=first, u=last, b=bids, a=asks)


def depth(last, bids=(("100.00", "1.00"),), asks=(("101.00", "2.00"),), limit=1000):
    return reply(f"depth?symbol=BTCUSDT&limit={limit}", {"lastUpdateId": last, "bids": bids, "asks": asks})


def answer(method, result):
    limits = [{"rateLimitType": "REQUEST_WEIGHT", "interval": "MINUTE", "intervalNum": 1, "limit": 6000, "count": 24}]
    return socket({"id": request_id(method, 1), "status": 200, "result": result, "rateLimits": limits}, ACCOUNT)


def event(name, **fields):
    return socket({"subscriptionId": 0, "event": {"e": name, "E": MS + 7, **fields}}, ACCOUNT)


FILTERS = [{"filterType": "PRICE_FILTER", "tickSize": "0.01000000"}, {"filterType": "LOT_SIZE", "stepSize": "0.00001"}]
SYMBOL = {"symbol": "BTCUSDT", "status": "TRADING", "baseAsset": "BTC", "quoteAsset": "USDT", "filters": FILTERS}
TRADE = {"a": 12, "p": "100.50", "q": "0.25", "f": 100, "l": 105, "T": MS, "m": True, "M": True}
KLINE = {"t": 1_770_123_420_000, "T": 1_770_123_479_999, "s": "BTCUSDT", "i": "1m", "o": "1", "h": "4", "l": "0.5"}
KLINE |= {"c": "2", "v": "10", "q": "20", "n": 3, "f": 1, "L": 3, "V": "5", "Q": "9", "x": False, "B": "0"}
KLINE_ROW = [KLINE["t"], "1", "4", "0.5", "2", "10", KLINE["T"], "20", 3, "5", "9", "0"]
MINI = {"c": "102", "o": "100", "h": "104", "l": "99", "v": "10", "q": "1010"}
TICKER = MINI | {"p": "2", "P": "2.0", "w": "101", "x": "98", "Q": "7", "b": "101", "B": "8", "a": "103", "A": "9"}
TICKER |= {"O": 0, "C": MS, "F": 0, "L": 5, "n": 6}
REST_TICKER = {"symbol": "BTCUSDT", "lastPrice": "102", "openPrice": "100", "highPrice": "104", "lowPrice": "99"}
REST_TICKER |= {"volume": "10", "quoteVolume": "1010", "bidPrice": "101", "askPrice": "103", "closeTime": MS}
SHUTDOWN = {"e": "serverShutdown", "E": MS, "T": MS + 9000}

ORDER = {"symbol": "BTCUSDT", "orderId": 42, "orderListId": -1, "clientOrderId": "mine", "price": "100.00"}
ORDER |= {"origQty": "2.00", "executedQty": "0.50", "cummulativeQuoteQty": "49.75", "status": "PARTIALLY_FILLED"}
ORDER |= {
    "timeInForce": "GTC",
    "type": "LIMIT",
    "side": "BUY",
    "stopPrice": "0.00",
    "time": MS - 1000,
    "updateTime": MS,
}
FILL = {"symbol": "BTCUSDT", "id": 7, "orderId": 42, "price": "99.50", "qty": "0.50", "quoteQty": "49.75", "time": MS}
FILL |= {"commission": "0.001", "commissionAsset": "BNB", "isBuyer": True, "isMaker": True, "isBestMatch": True}
REPORT = {"s": "BTCUSDT", "i": 42, "c": "mine", "C": "", "g": -1, "S": "BUY", "o": "LIMIT", "f": "GTC", "q": "2.00"}
REPORT |= {"p": "100.00", "P": "0.00", "F": "0", "Q": "0", "O": MS - 1000, "V": "NONE", "x": "TRADE", "r": "NONE"}
REPORT |= {"X": "PARTIALLY_FILLED", "w": False, "z": "0.50", "Z": "49.75", "T": MS, "I": 88, "M": False, "t": 7}
REPORT |= {"l": "0.50", "L": "99.50", "Y": "49.75", "n": "0.001", "N": "BNB", "m": True}
LIST = {"s": "BTCUSDT", "g": 2, "c": "OCO", "l": "ALL_DONE", "L": "ALL_DONE", "r": "NONE", "C": "x", "T": MS, "O": []}
BANNED = {"code": -1003, "msg": "banned", "data": {"serverTime": MS, "retryAfter": MS + 120_000}}

SHAPES = {
    "markets": reply("exchangeInfo", {"symbols": [SYMBOL, SYMBOL | {"symbol": "OLDUSDT", "status": "BREAK"}]}),
    "ack": socket({"result": None, "id": 1}),
    "depth": depth(10),
    "diff": diff(11, 12, [["100.00", "3.00"]], [["101.00", "0.00000000"], ["102.00", "4.00"]]),
    "trade": push("aggTrade", "aggTrade", **TRADE),
    "kline": push("kline_1m", "kline", k=KLINE),
    "ticker": push("ticker", "24hrTicker", **TICKER),
    "mini ticker": push("miniTicker", "24hrMiniTicker", **MINI),
    "book ticker": socket({"stream": "btcusdt@bookTicker", "data": {"u": 12, "s": "BTCUSDT", "b": "1", "B": "1"}}),
    "partial depth": socket({"stream": "btcusdt@depth5", "data": {"lastUpdateId": 12, "bids": [], "asks": []}}),
    "all tickers": socket({"stream": "!miniTicker@arr", "data": [MINI]}),
    "rest trades": reply("aggTrades?symbol=BTCUSDT", [TRADE]),
    "rest klines": reply("klines?symbol=BTCUSDT&interval=1m", [KLINE_ROW]),
    "rest tickers": reply("ticker/24hr?symbols=%5B%22BTCUSDT%22%5D", [REST_TICKER]),
    "rest ticker": reply("ticker/24hr?symbol=BTCUSDT", REST_TICKER),
    "shutdown": socket({"stream": "!serverShutdown", "data": SHUTDOWN}),
    "raw shutdown": socket(SHUTDOWN),
    "flat error": socket({"code": 2, "msg": "Invalid request"}),
    "nested error": socket({"error": {"code": 2, "msg": "Invalid request"}, "id": 7}),
    "time": answer("time", {"serverTime": MS}),
    "session": answer("session.status", {"authorizedSince": MS, "serverTime": MS, "userDataStream": True}),
    "subscribed": answer("userDataStream.subscribe.signature", {"subscriptionId": 0}),
    "listen key": answer("userDataStream.start", {"listenKey": "k" * 60}),
    "account": answer("account.status", {"updateTime": MS, "balances": [{"asset": "BTC", "free": "1", "locked": "2"}]}),
    "open orders": answer("openOrders.status", [ORDER]),
    "all orders": answer("allOrders", [ORDER]),
    "order": answer("order.status", ORDER),
    "fills": answer("myTrades", [FILL]),
    "report": event("executionReport", **REPORT),
    "position": event("outboundAccountPosition", u=MS, B=[{"a": "BTC", "f": "1", "l": "2"}]),
    "transfer": event("balanceUpdate", a="BTC", d="-0.5", T=MS),
    "lock": event("externalLockUpdate", a="BTC", d="0.25", T=MS),
    "list": event("listStatus", **LIST),
    "bare report": socket({"e": "executionReport", "E": MS, **REPORT}, ACCOUNT),
    "banned": socket({"id": "time-1", "status": 418, "error": BANNED}, ACCOUNT),
    "revoked": socket({"id": None, "status": 401, "error": {"code": -2015, "msg": "Invalid API-key"}}, ACCOUNT),
    "api shutdown": socket({"event": SHUTDOWN}, ACCOUNT),
    "terminated": event("eventStreamTerminated"),
    "key expired": socket({"e": "listenKeyExpired", "E": MS, "listenKey": "k" * 60}, ACCOUNT),
}
FRAMES = list(SHAPES.values())
