"""Hand-written Binance traffic, in the form of a capture with no header."""

import json

START = 1_700_000_000.0
BTC = "binance:BTC/USDT"
HEADER = {"stabyl_tui_recording": 1}


def rest(t, path, body):
    return {"t": START + t, "kind": "rest", "url": f"https://api.binance.com/api/v3/{path}", "body": json.dumps(body)}


def push(t, stream, data):
    body = json.dumps({"stream": f"btcusdt@{stream}", "data": {"s": "BTCUSDT", **data}}, separators=(",", ":"))
    return {"t": START + t, "kind": "ws", "url": "wss://stream.binance.com:9443/stream", "body": body}


def event(t, kind, role="market", **keys):
    return {"t": START + t, "kind": kind, "venue": "binance", "role": role, **keys}


def diff(t, number, bids=(), asks=()):
    return push(t, "depth@100ms", {"e": "depthUpdate", "U": number, "u": number, "b": bids, "a": asks})


def trade(t, number, price="100.00"):
    data = {"e": "aggTrade", "a": number, "p": price, "q": "0.5", "T": int((START + t) * 1000), "m": number % 2 == 0}
    return push(t, "aggTrade", data)


def snapshot(t, number, size="1"):
    book = {"lastUpdateId": number, "bids": [["99.99", size]], "asks": [["100.01", "2"]]}
    return rest(t, "depth?symbol=BTCUSDT&limit=1000", book)


def market_list():
    filters = [{"filterType": "PRICE_FILTER", "tickSize": "0.01"}, {"filterType": "LOT_SIZE", "stepSize": "0.001"}]
    symbol = {"symbol": "BTCUSDT", "status": "TRADING", "baseAsset": "BTC", "quoteAsset": "USDT", "filters": filters}
    return rest(0, "exchangeInfo", {"symbols": [symbol]})


def capture(seconds=10):
    """One diff a second. After second N the best bid's size is N, and so is the sequence."""
    return [market_list(), snapshot(0, 0), *(diff(n, n, [["99.99", str(n)]]) for n in range(1, seconds + 1))]


def as_bytes(lines):
    return b"".join((line if isinstance(line, bytes) else json.dumps(line).encode()) + b"\n" for line in lines)


def save(path, lines):
    path.write_bytes(as_bytes(lines))
    return path
