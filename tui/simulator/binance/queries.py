"""Binance's public queries, which REST and the WebSocket API share."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from tui.simulator.binance import market_wire as wire
from tui.simulator.binance.rules import INTERVALS, Params, error, integer, required, row_limit, symbol_list
from tui.simulator.calls import Json, milliseconds
from tui.simulator.market.market import Market

if TYPE_CHECKING:
    from tui.simulator.binance.face import BinanceFace


class Query(NamedTuple):
    answer: Callable[["BinanceFace", Params], object]
    params: tuple[str, ...] = ()
    signed: bool = False


def _chosen(face: "BinanceFace", params: Params) -> list[Market]:
    names = symbol_list(params) or ([params["symbol"]] if "symbol" in params else face.by_name)
    return [face.named(name) for name in names]


def _each(face: "BinanceFace", params: Params, row: Callable[[Market], Json]) -> object:
    rows = [row(market) for market in _chosen(face, params)]
    return rows[0] if "symbol" in params else rows


def _exchange_info(face: "BinanceFace", params: Params) -> Json:
    if params.keys() & {"symbol", "symbols"} and params.keys() & {"permissions", "symbolStatus"}:
        raise error(-1128, "Combination of optional parameters invalid.")
    permission_sets = str(params.get("showPermissionSets", "true")).lower() == "true"
    markets = _chosen(face, params) if params.get("symbolStatus", "TRADING") == "TRADING" else []
    return {
        "timezone": "UTC",
        "serverTime": milliseconds(face.now()),
        "rateLimits": [
            face.weight_rule(),
            {"rateLimitType": "RAW_REQUESTS", "interval": "MINUTE", "intervalNum": 5, "limit": 300_000},
        ],
        "exchangeFilters": [],
        "symbols": [wire.symbol_row(market, permission_sets) for market in markets],
    }


def _depth(face: "BinanceFace", params: Params) -> Json:
    return wire.depth(face.named(required(params, "symbol")), row_limit(params, 100, 5000))


def _klines(face: "BinanceFace", params: Params) -> object:
    market, interval = face.named(required(params, "symbol")), required(params, "interval")
    if interval not in INTERVALS or (face.us and interval == "1s"):
        raise error(-1120, "Invalid interval.")
    start, end = (None if (ms := integer(params, key)) is None else ms / 1000 for key in ("startTime", "endTime"))
    return [wire.kline_row(candle, interval) for candle in market.candles(interval, row_limit(params), start, end)]


def _aggregate_trades(face: "BinanceFace", params: Params) -> object:
    first, start, end = (integer(params, key) for key in ("fromId", "startTime", "endTime"))
    trades = [
        trade
        for trade in face.named(required(params, "symbol")).trades
        if trade.id >= (first or 0) and (start or 0) <= milliseconds(trade.time) <= (end or 1 << 63)
    ]
    limit = row_limit(params)
    return [wire.aggregate_trade(t) for t in (trades[-limit:] if first is None and start is None else trades[:limit])]


def _trades(face: "BinanceFace", params: Params) -> object:
    trades = list(face.named(required(params, "symbol")).trades)
    return [wire.trade_row(trade) for trade in trades[-row_limit(params) :]]


def _day_ticker(face: "BinanceFace", params: Params) -> object:
    return _each(face, params, lambda market: wire.ticker_row(market, face.now(), params.get("type") == "MINI"))


def _prices(face: "BinanceFace", params: Params) -> object:
    return _each(face, params, lambda market: {"symbol": wire.name(market), "price": wire.number(market.last_price)})


def _touches(face: "BinanceFace", params: Params) -> object:
    return _each(face, params, lambda market: {"symbol": wire.name(market)} | wire.touch(market))


PUBLIC_QUERIES = {
    "ping": Query(lambda face, params: {}),
    "time": Query(lambda face, params: {"serverTime": milliseconds(face.now())}),
    "exchangeInfo": Query(_exchange_info, ("symbol", "symbols", "permissions", "symbolStatus", "showPermissionSets")),
    "depth": Query(_depth, ("symbol", "limit")),
    "klines": Query(_klines, ("symbol", "interval", "startTime", "endTime", "limit")),
    "aggTrades": Query(_aggregate_trades, ("symbol", "fromId", "startTime", "endTime", "limit")),
    "trades": Query(_trades, ("symbol", "limit")),
    "ticker/24hr": Query(_day_ticker, ("symbol", "symbols", "type")),
    "ticker/price": Query(_prices, ("symbol", "symbols")),
    "ticker/bookTicker": Query(_touches, ("symbol", "symbols")),
}
