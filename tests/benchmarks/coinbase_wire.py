"""The same markets in Coinbase's form, for crypto-terminal."""

import time
from datetime import UTC, datetime

from tests.benchmarks.binance_wire import compact
from tests.benchmarks.market import price_text, size_text

QUOTE = "USD"


def symbol(market):
    return f"{market.base}-{QUOTE}"


def answer(path, query, markets):
    for market in markets:
        if path == f"/products/{symbol(market)}/candles":
            return [_candle(bar) for bar in reversed(market.candles)]
    return [] if path in ("/products", "/currencies") else None


def hear(request, topics, markets):
    """Updates one connection's topics, and returns the replies. Past trades come here, since it fetches none."""
    channels, replies = request["channels"], []
    for market in markets:
        if symbol(market) not in request["product_ids"]:
            continue
        topics.update((channel, symbol(market)) for channel in channels)
        if "level2_batch" in channels:
            bids, asks = ([(price_text(price), size_text(size)) for price, size in side] for side in market.top())
            replies.append(_push(market, "level2_batch", "snapshot", {"bids": bids, "asks": asks}))
        if "matches" in channels:
            replies += [trade(market, traded) for traded in market.trades]
        if "ticker" in channels:
            replies.append(ticker(market))
    return [text for _, text in replies]


def changes(market, changed):
    sides = (("buy", changed.bids), ("sell", changed.asks))
    levels = [(name, price_text(price), size_text(size)) for name, side in sides for price, size in side.items()]
    return _push(market, "level2_batch", "l2update", {"changes": levels})


def trade(market, traded):
    amounts = {"price": price_text(traded.price), "size": size_text(traded.size)}
    maker = "sell" if traded.is_buy else "buy"
    return _push(market, "matches", "match", {"trade_id": traded.id, "side": maker} | amounts, traded.time)


def ticker(market):
    quotes = {"best_bid": price_text(market.best(True)), "best_ask": price_text(market.best(False))}
    prices = {"price": price_text(market.trades[-1].price), "open_24h": price_text(market.opened)}
    return _push(market, "ticker", "ticker", prices | quotes)


def candle(market):
    """Coinbase has no such stream: the program moves its candle with each ticker."""


def heartbeat(market):
    return _push(market, "heartbeat", "heartbeat", {})


def _push(market, channel, kind, fields, moment=None):
    stamp = datetime.fromtimestamp(moment or time.time(), UTC).strftime("%Y-%m-%dT%H:%M:%S.%fZ")
    return (channel, symbol(market)), compact({"type": kind, "product_id": symbol(market), "time": stamp} | fields)


def _candle(bar):
    prices = (float(price_text(price)) for price in (bar.low, bar.high, bar.open, bar.close))
    return [bar.time, *prices, float(size_text(bar.volume))]
