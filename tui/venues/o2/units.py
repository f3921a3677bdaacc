"""O2's raw integers, ids and times, in human units."""

import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from tui.model.market import Market
from tui.model.numbers import MAX_DIGITS, parse_amount, trimmed
from tui.venues.common.fields import checked_time

RAW_LIMIT = 10**MAX_DIGITS
_is_integer = re.compile(rf"[-+]?[0-9]{{1,{MAX_DIGITS}}}").fullmatch
_TICKS_A_SECOND = ((1e11, 1), (1e14, 10**3), (1e17, 10**6), (float("inf"), 10**9))


def raw_integer(value: Any) -> int:
    """Signed; a string or a JSON number."""
    if type(value) is str and _is_integer(value):
        return int(value)
    if type(value) is int and abs(value) < RAW_LIMIT:
        return value
    raise ValueError("not a whole amount")


def as_text(raw: int, decimals: int) -> str:
    """For the book, which keeps its levels as text."""
    if not decimals:
        return str(raw)
    digits = str(raw).zfill(decimals + 1)
    fraction = digits[-decimals:].rstrip("0")
    return f"{digits[:-decimals]}.{fraction}" if fraction else digits[:-decimals]


def scaled(raw: Decimal, decimals: int) -> Decimal:
    return parse_amount(trimmed(raw.scaleb(-decimals)))


class Scale:
    """One market's decimals."""

    def __init__(self, market: Market) -> None:
        self.base = int(market.extra["base_decimals"])
        self.quote = int(market.extra["quote_decimals"])

    def price(self, raw: Decimal) -> Decimal:
        return scaled(raw, self.quote)

    def quantity(self, raw: Decimal) -> Decimal:
        return scaled(raw, self.base)

    def price_if_any(self, raw: Decimal | None) -> Decimal | None:
        """A price of zero means that there is none."""
        return self.price(raw) if raw else None

    def quantity_if_given(self, raw: Decimal | None) -> Decimal | None:
        return None if raw is None else self.quantity(raw)


def assets_of(markets: Iterable[Market]) -> dict[str, tuple[str, int]]:
    """Each asset's symbol and decimals, by its id."""
    return {
        market.extra[f"{part}_asset"]: (symbol, int(market.extra[f"{part}_decimals"]))
        for market in markets
        for part, symbol in (("base", market.base), ("quote", market.quote))
    }


def normal_id(text: str) -> str:
    """The venue writes an id with or without `0x`, in either letter case."""
    return "0x" + text.lower().removeprefix("0x")


def seconds(value: Any) -> float:
    """The venue's sources disagree on the unit of each time, so its size decides."""
    count = int(value) if type(value) is str and _is_integer(value) else parse_amount(value)
    return checked_time(float(next(count / ticks for below, ticks in _TICKS_A_SECOND if count < below)))


def seen_at(message: dict[str, Any]) -> float | None:
    """When the venue's indexer handled what a frame tells of."""
    stamp = message.get("seen_timestamp")
    return (seconds(stamp) or None) if stamp else None
