"""Toobit's public REST routes."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from tui.simulator.calls import Json
from tui.simulator.toobit.market_wire import Instrument, plain
from tui.simulator.toobit.rules import INTERVALS, Params, error, integer, required, row_limit

if TYPE_CHECKING:
    from tui.simulator.toobit.face import ToobitFace

Query = Callable[["ToobitFace", Params], object]
# Bulk answers hold symbols that exchangeInfo does not list.
UNLISTED = "TBV_BTC-SWAP-TBV_USDT"


def weight(path: str, params: Params) -> int:
    if path == "/quote/v1/depth":
        levels = row_limit(params, 100)
        return 1 if levels <= 100 else 5 if levels <= 500 else 10
    return 40 if path.endswith("/24hr") and "symbol" not in params else 1


def _one(face: "ToobitFace", params: Params) -> Instrument:
    if (found := face.by_name.get(required(params, "symbol", -100012))) is None:
        raise error(-100011, "Not supported symbols")
    return found


def _several(face: "ToobitFace", params: Params, perpetual: bool) -> list[Instrument]:
    if "symbol" not in params:
        return [each for each in face.by_name.values() if each.perpetual == perpetual]
    if (found := _one(face, params)).perpetual != perpetual:
        raise error(-100011, "Not supported symbols")
    return [found]


def _exchange_info(face: "ToobitFace", params: Params) -> Json:
    spot, contracts = ([each.listing() for each in _several(face, {}, perpetual)] for perpetual in (False, True))
    head: Json = {"timezone": "UTC", "serverTime": face.forms.text_time(face.now()), "brokerFilters": []}
    return head | {"symbols": spot, "contracts": contracts, "options": [], "coins": [], "rateLimits": []}


def _depth(face: "ToobitFace", params: Params) -> Json:
    return {"t": face.forms.time(face.now())} | _one(face, params).sides(row_limit(params, 100))


def _trades(face: "ToobitFace", params: Params) -> object:
    found = _one(face, params)
    return [found.trade_row(trade) for trade in list(found.market.trades)[-row_limit(params, 60, 60) :]]


def _klines(face: "ToobitFace", params: Params) -> object:
    found, interval = _one(face, params), required(params, "interval", -100012)
    if interval not in INTERVALS:
        raise error(-1120, "Invalid interval.")
    start, end = integer(params, "startTime"), integer(params, "endTime")
    # Assumed: a range that holds more than `limit` gives its newest candles, as a start alone does.
    candles = found.market.candles(interval, row_limit(params, 1000) if start or end else 1, end=end / 1000 or None)
    return [found.kline_row(candle) for candle in candles if candle.time * 1000 >= start]


def _mark_price(face: "ToobitFace", params: Params) -> object:
    if "symbol" in params:
        found = face.by_name.get(params["symbol"])
        return found.mark(face.now()) if found and found.perpetual else ""
    rows = [each.mark(face.now()) for each in _several(face, params, True)]
    return rows + [row | {"symbolId": UNLISTED} for row in rows[:1]]


def _funding(face: "ToobitFace", params: Params) -> object:
    rows = [each.funding(face.now()) for each in _several(face, params, True)]
    return rows if "symbol" in params else rows + [row | {"symbol": UNLISTED} for row in rows[:1]]


def _index(face: "ToobitFace", params: Params) -> Json:
    prices = {each.index_token: plain(each.mark_price) for each in _several(face, {}, True)}
    chosen = {token: price for token, price in prices.items() if params.get("symbol") in (None, token)}
    return {"index": chosen, "edp": chosen}


def _open_interest(face: "ToobitFace", params: Params) -> Json:
    found = _one(face, params)
    return {"openInterestList": [{"symbol": found.name, "size": plain(found.open_interest)}]}


def _tickers(prefix: str, perpetual: bool) -> dict[str, Query]:
    def rows(row: Callable[[Instrument, float], Json]) -> Query:
        return lambda face, params: [row(each, face.now()) for each in _several(face, params, perpetual)]

    return {
        f"{prefix}/24hr": rows(Instrument.ticker),
        f"{prefix}/bookTicker": rows(lambda each, now: each.book_ticker(each.forms.text_time(now))),
        f"{prefix}/price": rows(lambda each, now: {"s": each.name, "p": plain(each.market.last_price)}),
    }


PUBLIC_QUERIES: dict[str, Query] = {
    "/api/v1/ping": lambda face, params: {},
    "/api/v1/time": lambda face, params: {"serverTime": face.forms.time(face.now())},
    "/api/v1/exchangeInfo": _exchange_info,
    "/api/v1/futures/fundingRate": _funding,
    "/quote/v1/depth": _depth,
    "/quote/v1/trades": _trades,
    "/quote/v1/klines": _klines,
    "/quote/v1/markPrice": _mark_price,
    "/quote/v1/index": _index,
    "/quote/v1/openInterest": _open_interest,
    **_tickers("/quote/v1/ticker", perpetual=False),
    **_tickers("/quote/v1/contract/ticker", perpetual=True),
}
