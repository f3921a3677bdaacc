"""The markets in Binance's form, for stabyl-tui and the decoders."""

import json
import time

from tests.benchmarks.market import PRICE_DECIMALS, SIZE_DECIMALS, price_text, size_text

QUOTE = "USDT"
_PRICE_PADDING, _SIZE_PADDING = "0" * (8 - PRICE_DECIMALS), "0" * (8 - SIZE_DECIMALS)
_VOLUME = "1250000.00000000"
compact = json.JSONEncoder(separators=(",", ":")).encode


def symbol(market):
    return market.base + QUOTE


def answer(path, query, markets):
    """Books and candles come whole, whatever limit was asked for."""
    by_symbol = {symbol(market): market for market in markets}
    market = by_symbol.get(query.get("symbol"))
    match path.removeprefix("/api/v3/"):
        case "exchangeInfo":
            return {"symbols": [_listing(market) for market in markets]}
        case "depth":
            bids, asks = market.top()
            return {"lastUpdateId": market.sequence, "bids": _levels(bids), "asks": _levels(asks)}
        case "aggTrades":
            return [_trade(trade) for trade in market.trades]
        case "klines":
            return [] if "endTime" in query else [list(_kline(candle).values()) for candle in market.candles]
        case "ticker/24hr":
            return [_rest_ticker(by_symbol[name]) for name in json.loads(query["symbols"])]
    return None


def hear(request, topics, markets):
    """Updates one connection's topics, and returns the replies."""
    (topics.update if request["method"] == "SUBSCRIBE" else topics.difference_update)(request["params"])
    return [compact({"result": None, "id": request["id"]})]


def changes(market, changed):
    levels = {"b": _levels(changed.bids.items()), "a": _levels(changed.asks.items())}
    return _push(market, "depth@100ms", "depthUpdate", {"U": changed.sequence, "u": changed.sequence} | levels)


def trade(market, traded):
    return _push(market, "aggTrade", "aggTrade", _trade(traded))


def ticker(market):
    quotes = {"b": _price(market.best(True)), "a": _price(market.best(False))}
    day = {"o": _price(market.opened), "h": _price(market.opened + 600), "l": _price(market.opened - 600)}
    last = {"c": _price(market.trades[-1].price), "v": _VOLUME, "q": _VOLUME}
    return _push(market, "ticker", "24hrTicker", last | quotes | day)


def candle(market):
    return _push(market, "kline_1m", "kline", {"k": _kline(market.candles[-1]) | {"i": "1m", "x": False}})


def heartbeat(market):
    """Binance has none: the client sends pings."""


def _push(market, stream, kind, fields):
    topic = f"{symbol(market).lower()}@{stream}"
    data = {"e": kind, "E": round(time.time() * 1000), "s": symbol(market)} | fields
    return topic, compact({"stream": topic, "data": data})


def _price(ticks):
    return price_text(ticks) + _PRICE_PADDING


def _size(lots):
    return size_text(lots) + _SIZE_PADDING


def _levels(levels):
    return [(_price(price), _size(size)) for price, size in levels]


def _listing(market):
    filters = [{"filterType": "PRICE_FILTER", "tickSize": _price(1)}, {"filterType": "LOT_SIZE", "stepSize": _size(1)}]
    names = {"symbol": symbol(market), "baseAsset": market.base, "quoteAsset": QUOTE}
    return names | {"status": "TRADING", "filters": filters}


def _trade(traded):
    amounts = {"p": _price(traded.price), "q": _size(traded.size)}
    ids = dict.fromkeys("afl", traded.id)
    return ids | amounts | {"T": round(traded.time * 1000), "m": not traded.is_buy, "M": True}


def _kline(bar):
    prices = dict(zip("ohlc", map(_price, (bar.open, bar.high, bar.low, bar.close)), strict=True))
    return {"t": bar.time * 1000} | prices | {"v": _size(bar.volume), "T": bar.time * 1000 + 59_999}


def _rest_ticker(market):
    prices = {"lastPrice": _price(market.trades[-1].price), "openPrice": _price(market.opened)}
    return {"symbol": symbol(market), "volume": _VOLUME} | prices
