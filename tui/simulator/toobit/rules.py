"""Toobit's errors, parameters and signatures."""

import hmac
from collections.abc import Mapping
from typing import Literal

from tui.simulator.calls import Call, Refusal, milliseconds, whole_number

Params = Mapping[str, str]
Product = Literal["usdt", "usdc", "spot"]
API_KEY = "SimulatedToobitKey".ljust(64, "0")
API_SECRET = "SimulatedToobitSecret".ljust(64, "0")
INTERVALS = ("1m", "3m", "5m", "15m", "30m", "1h", "2h", "4h", "6h", "8h", "12h", "1d", "1w", "1M")


def error(code: int, message: str) -> Refusal:
    return Refusal(400, {"code": code, "msg": message})


def required(params: Params, name: str, code: int = -1102) -> str:
    if not params.get(name):
        raise error(code, f"Mandatory parameter '{name}' was not sent.")
    return params[name]


def integer(params: Params, name: str, default: int = 0) -> int:
    if (number := whole_number(params.get(name, default))) is None:
        raise error(-1100, f"Illegal characters found in parameter '{name}'.")
    return number


def row_limit(params: Params, default: int, most: int = 1000) -> int:
    return min(integer(params, "limit") or default, most)


def choice(params: Params, name: str, *allowed: str) -> str:
    """The first of `allowed` is the default."""
    if (value := params.get(name, allowed[0])) not in allowed:
        raise error(-1130, f"Data sent for parameter '{name}' is not valid.")
    return value


def family(params: Params) -> Product:
    return "usdc" if choice(params, "category", "USDT", "USDC") == "USDC" else "usdt"


def check_signed(call: Call, params: Params, revoked: bool) -> None:
    key = call.headers.get("X-BB-APIKEY", "")
    if not (key.isascii() and key.isalnum()):
        raise error(-1107, "The API key is missing or malformed.")
    if key != API_KEY or revoked:
        raise error(-2015, "Invalid API-key, IP, or permissions for action.")
    payload = "".join(
        "&".join(pair for pair in part.split("&") if not pair.startswith("signature="))
        for part in (call.raw_query, call.body)
    )
    expected = hmac.new(API_SECRET.encode(), payload.encode(errors="replace"), "sha256").hexdigest()
    if required(params, "signature") != expected:
        raise error(-1022, "Signature for this request is not valid.")
    required(params, "timestamp")
    if not -1000 < milliseconds(call.time) - integer(params, "timestamp") <= integer(params, "recvWindow", 5000):
        raise error(-1021, "Timestamp for this request is outside of the recvWindow.")
