"""Binance's market messages."""

from collections.abc import Iterable
from decimal import Decimal

from tui.simulator.calls import Json, milliseconds
from tui.simulator.market.bars import candle_end
from tui.simulator.market.book import Change, net_changes
from tui.simulator.market.market import Market
from tui.simulator.market.paths import DAY
from tui.simulator.market.records import Candle, Level, Trade

# Plain and aggregate trades are numbered apart, so that a client that mixes them up is found out.
TRADE_ID_OFFSET = 4_000_000_000
NO_LEVEL = (Decimal(0), Decimal(0))
ORDER_TYPES = ["LIMIT", "LIMIT_MAKER", "MARKET", "STOP_LOSS", "STOP_LOSS_LIMIT", "TAKE_PROFIT", "TAKE_PROFIT_LIMIT"]
MINI_FIELDS = {"c": "lastPrice", "o": "openPrice", "h": "highPrice", "l": "lowPrice", "v": "volume", "q": "quoteVolume"}
FULL_FIELDS = MINI_FIELDS | {
    "p": "priceChange",
    "P": "priceChangePercent",
    "w": "weightedAvgPrice",
    "x": "prevClosePrice",
    "Q": "lastQty",
    "b": "bidPrice",
    "B": "bidQty",
    "a": "askPrice",
    "A": "askQty",
    "O": "openTime",
    "C": "closeTime",
    "F": "firstId",
    "L": "lastId",
    "n": "count",
}
MINI_KEYS = ("symbol", *MINI_FIELDS.values(), "openTime", "closeTime", "firstId", "lastId", "count")


def name(market: Market) -> str:
    return (market.base + market.quote).upper()


def number(amount: Decimal) -> str:
    return f"{amount:.8f}"


def _pairs(levels: Iterable[Level]) -> list[list[str]]:
    return [[number(price), number(size)] for price, size in levels]


def event(kind: str, market: Market, now: float) -> Json:
    return {"e": kind, "E": milliseconds(now), "s": name(market)}


def symbol_row(market: Market, permission_sets: bool) -> Json:
    tick, step, most = number(market.tick), number(market.step), "92141578.00000000"
    return {
        "symbol": name(market),
        "status": "TRADING",
        "baseAsset": market.base,
        "baseAssetPrecision": 8,
        "quoteAsset": market.quote,
        "quotePrecision": 8,
        "quoteAssetPrecision": 8,
        "baseCommissionPrecision": 8,
        "quoteCommissionPrecision": 8,
        "orderTypes": ORDER_TYPES,
        "icebergAllowed": True,
        "ocoAllowed": True,
        "quoteOrderQtyMarketAllowed": True,
        "isSpotTradingAllowed": True,
        "isMarginTradingAllowed": False,
        "filters": [
            {"filterType": "PRICE_FILTER", "minPrice": tick, "maxPrice": "1000000.00000000", "tickSize": tick},
            {"filterType": "LOT_SIZE", "minQty": step, "maxQty": most, "stepSize": step},
            {"filterType": "MARKET_LOT_SIZE", "minQty": "0.00000000", "maxQty": most, "stepSize": "0.00000000"},
            {"filterType": "NOTIONAL", "minNotional": "0.00010000", "maxNotional": "9000000.00000000"},
            {"filterType": "MAX_NUM_ORDERS", "maxNumOrders": 200},
        ],
        "permissions": [],
        "permissionSets": [["SPOT"]] if permission_sets else [],
        "defaultSelfTradePreventionMode": "EXPIRE_MAKER",
    }


def depth(market: Market, levels: int) -> Json:
    return {"lastUpdateId": market.sequence, "bids": _pairs(market.bids(levels)), "asks": _pairs(market.asks(levels))}


def depth_update(market: Market, changes: list[Change], now: float) -> Json:
    return event("depthUpdate", market, now) | {
        "U": changes[0].sequence,
        "u": changes[-1].sequence,
        "b": _pairs((market.price(c.ticks), market.size(c.lots)) for c in net_changes(changes, "bid")),
        "a": _pairs((market.price(c.ticks), market.size(c.lots)) for c in net_changes(changes, "ask")),
    }


def touch(market: Market) -> Json:
    bid, ask = _pairs((market.bids(1) or [NO_LEVEL]) + (market.asks(1) or [NO_LEVEL]))
    return {"bidPrice": bid[0], "bidQty": bid[1], "askPrice": ask[0], "askQty": ask[1]}


def book_ticker(market: Market) -> Json:
    return {"u": market.sequence, "s": name(market)} | dict(zip("bBaA", touch(market).values(), strict=True))


def _trade_fields(trade: Trade) -> Json:
    return {
        "p": number(trade.price),
        "q": number(trade.quantity),
        "T": milliseconds(trade.time),
        "m": trade.side == "sell",
        "M": True,
    }


def aggregate_trade(trade: Trade) -> Json:
    return {"a": trade.id, "f": trade.id + TRADE_ID_OFFSET, "l": trade.id + TRADE_ID_OFFSET} | _trade_fields(trade)


def plain_trade(trade: Trade) -> Json:
    return {"t": trade.id + TRADE_ID_OFFSET} | _trade_fields(trade)


def trade_row(trade: Trade) -> Json:
    return {
        "id": trade.id + TRADE_ID_OFFSET,
        "price": number(trade.price),
        "qty": number(trade.quantity),
        "quoteQty": number(trade.price * trade.quantity),
        "time": milliseconds(trade.time),
        "isBuyerMaker": trade.side == "sell",
        "isBestMatch": True,
    }


def kline_row(candle: Candle, interval: str) -> list[object]:
    return [
        candle.time * 1000,
        *map(number, (candle.open, candle.high, candle.low, candle.close, candle.volume)),
        candle_end(candle.time, interval) * 1000 - 1,
        number(candle.quote_volume),
        candle.trades,
        number(candle.buy_volume),
        number(candle.buy_quote_volume),
        "0",
    ]


def kline(market: Market, candle: Candle, interval: str, later_trades: int, now: float) -> Json:
    last_id = market.last_trade_id + TRADE_ID_OFFSET - later_trades
    fields = dict(zip("tohlcvTqnVQB", kline_row(candle, interval), strict=True))
    closed = now >= candle_end(candle.time, interval)
    fields |= {"s": name(market), "i": interval, "f": last_id - candle.trades + 1, "L": last_id, "x": closed}
    return event("kline", market, now) | {"k": fields}


def ticker_row(market: Market, now: float, mini: bool = False) -> Json:
    day, last_id = market.ticker(), market.last_trade_id + TRADE_ID_OFFSET
    row = {
        "symbol": name(market),
        "priceChange": number(day.last - day.open),
        "priceChangePercent": f"{(day.last / day.open - 1) * 100:.3f}",
        "weightedAvgPrice": number(day.quote_volume / day.volume if day.volume else day.last),
        "prevClosePrice": number(day.open),
        "lastPrice": number(day.last),
        "lastQty": number(market.trades[-1].quantity if market.trades else Decimal(0)),
        **touch(market),
        "openPrice": number(day.open),
        "highPrice": number(day.high),
        "lowPrice": number(day.low),
        "volume": number(day.volume),
        "quoteVolume": number(day.quote_volume),
        "openTime": milliseconds(now - DAY),
        "closeTime": milliseconds(now),
        "firstId": last_id - day.trades + 1,
        "lastId": last_id,
        "count": day.trades,
    }
    return {key: row[key] for key in MINI_KEYS} if mini else row


def ticker(market: Market, now: float, mini: bool) -> Json:
    row = ticker_row(market, now)
    kind, fields = ("24hrMiniTicker", MINI_FIELDS) if mini else ("24hrTicker", FULL_FIELDS)
    return event(kind, market, now) | {short: row[long] for short, long in fields.items()}
