"""Exact decimal amounts: their limits, rounding to a step, and plain text."""

import decimal
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

MAX_DIGITS = 40
"""The most digits that an amount may have on each side of the point."""

# Python's default of 28 digits would round silently. This holds any sum of products of two amounts.
decimal.DefaultContext.prec = decimal.getcontext().prec = 4 * MAX_DIGITS + 10

ZERO = Decimal(0)
_RATIO = decimal.Context(prec=28)


def parse_amount(value: str | int | Decimal) -> Decimal:
    """A finite amount of bounded size. Raises ValueError for anything else."""
    if isinstance(value, bool) or not isinstance(value, str | int | Decimal):
        raise ValueError(f"expected a decimal number, not {type(value).__name__}")
    if isinstance(value, str) and (len(value) > 2 * MAX_DIGITS + 2 or not value.isascii() or "_" in value):
        raise ValueError("not a decimal number")
    try:
        amount = Decimal(value)
    except decimal.InvalidOperation:
        raise ValueError("not a decimal number") from None
    if not amount.is_finite():
        raise ValueError("not a finite number")
    if amount.adjusted() >= MAX_DIGITS or places(amount) > MAX_DIGITS:
        raise ValueError(f"more than {MAX_DIGITS} digits on one side of the point")
    return amount


def places(amount: Decimal) -> int:
    """Digits after the point, as written."""
    return max(0, -int(amount.as_tuple().exponent))


def plain(amount: Decimal) -> str:
    """Every digit, with no exponent."""
    return format(amount, "f")


def trimmed(amount: Decimal) -> Decimal:
    """The same value without zeros after the last digit that counts."""
    shortest = amount.normalize()
    return shortest if places(shortest) else shortest.quantize(1)


def divide(dividend: Decimal, divisor: Decimal) -> Decimal:
    """A quotient to 28 significant digits: the only operation on amounts that can round."""
    return _RATIO.divide(dividend, divisor)


def floor_to(amount: Decimal, step: Decimal) -> Decimal:
    return (amount / step).to_integral_value(ROUND_FLOOR) * step


def ceil_to(amount: Decimal, step: Decimal) -> Decimal:
    return (amount / step).to_integral_value(ROUND_CEILING) * step
