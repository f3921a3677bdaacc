"""An amount as a person types it: `2.5`, `10k usdt`, `1,000`, `$500`."""

import re
from decimal import Decimal
from typing import NamedTuple

from tui.model.errors import UserError
from tui.model.market import Market
from tui.model.numbers import parse_amount, plain, trimmed
from tui.model.text import printable

_POWERS = {"": 0, "k": 3, "m": 6, "b": 9}
_NUMBER = re.compile(r"(\d*\.?\d+|\d+\.|[1-9]\d{0,2}(?:[, _]\d{3})+(?:\.\d*)?)(e[-+]?\d{1,2})? ?([kmb]?)", re.ASCII)
_SIGNS = {"$": "USD", "₦": "NGN", "€": "EUR", "£": "GBP"}


class Amount(NamedTuple):
    value: Decimal
    in_quote: bool = False

    def asset(self, market: Market) -> str:
        return market.quote if self.in_quote else market.base

    def typed(self, market: Market) -> str:
        """Text that `read_amount` turns back into this amount."""
        return f"{plain(self.value)} {self.asset(market)}".strip()


def read_amount(text: str, market: Market) -> Amount | None:
    """In the base asset unless the quote is named. Nothing, or zero, is None."""
    typed = " ".join(text.casefold().split())
    if not typed:
        return None
    for number, in_quote in _readings(typed, market):
        if match := _NUMBER.fullmatch(number.strip()):
            digits = re.sub("[, _]", "", match[1]) + (match[2] or "")
            try:
                value = parse_amount(trimmed(parse_amount(digits).scaleb(_POWERS[match[3]])))
            except ValueError as error:
                raise UserError(f"That amount has {error}", "Type a shorter one.") from None
            return Amount(value, in_quote) if value else None
    remedy = f"Type a number of {market.base}, such as 2.5, or name the asset: 10k {market.quote or market.base}."
    if typed.startswith("-"):
        remedy = "Leave out the minus sign."
    elif re.fullmatch(r"\d+,\d+\D*", typed) and not _NUMBER.fullmatch(re.sub(r"\D+$", "", typed)):
        remedy = "Use a point for decimals: a comma only separates thousands."
    raise UserError(f"{printable(text.strip(), 30)!r} is not an amount of {market.symbol}", remedy)


def _readings(typed: str, market: Market) -> list[tuple[str, bool]]:
    """What is left once an asset is taken off either end, and whether that asset is the quote."""
    names = [(market.base.casefold(), False), (market.quote.casefold(), True), ("base", False), ("quote", True)]
    for sign, currency in _SIGNS.items():
        if currency in market.quote or currency in market.base:
            names.append((sign, currency in market.quote))
    readings = []
    for name, in_quote in names:
        if name and typed.endswith(name):
            readings.append((typed.removesuffix(name), in_quote))
        if name and typed.startswith(name):
            readings.append((typed.removeprefix(name), in_quote))
    return [*readings, (typed, False)]
