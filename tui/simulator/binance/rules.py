"""Binance's errors, parameters and weights."""

import json
from collections.abc import Mapping
from typing import Any

from tui.simulator.calls import Refusal, whole_number

Params = Mapping[str, Any]
INTERVALS = ("1s", "1m", "3m", "5m", "15m", "30m", "1h", "2h", "4h", "6h", "8h", "12h", "1d", "3d", "1w", "1M")
SIGNATURE_PARAMS = ("apiKey", "timestamp", "recvWindow", "signature")
# Binance.US is documented without these.
NEWER_PARAMS = ("showPermissionSets", "symbolStatus", "omitZeroBalances", "timeUnit")
US_WEIGHTS = {
    "order": 2,
    "allOrders": 10,
    "exchangeInfo": 10,
    "klines": 1,
    "trades": 1,
    "aggTrades": 1,
    "account": 10,
    "myTrades": 10,
}
FIXED_WEIGHTS = {
    "order": 4,
    "allOrders": 20,
    "ping": 1,
    "time": 1,
    "exchangeInfo": 20,
    "aggTrades": 4,
    "trades": 25,
    "account": 20,
}


def error(code: int, message: str, status: int = 400) -> Refusal:
    return Refusal(status, {"code": code, "msg": message})


def required(params: Params, name: str) -> str:
    if params.get(name) in (None, ""):
        raise error(-1102, f"Mandatory parameter '{name}' was not sent, was empty/null, or malformed.")
    return str(params[name])


def integer(params: Params, name: str) -> int | None:
    if name not in params:
        return None
    if (number := whole_number(params[name])) is None:
        raise error(-1100, f"Illegal characters found in parameter '{name}'; legal range is '^[0-9]{{1,20}}$'.")
    return number


def row_limit(params: Params, default: int = 500, most: int = 1000) -> int:
    return min(integer(params, "limit") or default, most)


def symbol_list(params: Params) -> list[str] | None:
    """`symbols` is a JSON array: over REST as text, with no spaces."""
    names = params.get("symbols")
    if names is None:
        return None
    if "symbol" in params:
        raise error(-1128, "Combination of optional parameters invalid.")
    try:
        names = json.loads(names) if isinstance(names, str) and " " not in names else names
    except ValueError:
        names = None
    if not (isinstance(names, list) and names and all(isinstance(name, str) for name in names)):
        raise error(-1100, "Illegal characters found in parameter 'symbols'.")
    return names


def weight(query: str, params: Params, us: bool) -> int:
    if us and query in US_WEIGHTS:
        return US_WEIGHTS[query]
    if query == "depth":
        levels = row_limit(params, 100, 5000)
        return next(cost for most, cost in ((100, 5), (500, 25), (1000, 50), (5000, 250)) if levels <= most) // (
            5 if us else 1
        )
    if query == "openOrders":
        return (6 if "symbol" in params else 80) // (2 if us else 1)
    if query == "myTrades":
        return 5 if "orderId" in params else 20
    if query == "ticker/24hr" and "symbol" not in params:
        names = symbol_list(params)
        return 80 if names is None or len(names) > 100 else 2 if len(names) <= 20 else 40
    if query in ("ticker/price", "ticker/bookTicker") and "symbol" not in params:
        return 4
    return FIXED_WEIGHTS.get(query, 2)
