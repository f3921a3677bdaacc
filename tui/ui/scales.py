"""Scales and number formats that hold still while the data moves."""

import math
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from tui.model.market import Market
from tui.model.numbers import MAX_DIGITS, ZERO
from tui.ui import formats

_ROUND_TOPS = tuple(Decimal(text) for text in ("1.5", "2", "3", "5", "7", "10"))
FOR_BARS = Decimal("0.4")
FOR_DIGITS = Decimal("0.02")
_MOST_TIMES_MEDIAN = 4
_SUFFIXED_FIGURES = 5
_SUFFIXES = ("", "K", "M", "B", "T")


class Scale:
    """A round number above the largest value. It grows at once, and shrinks only when it is far too large."""

    def __init__(self, shrink_below: Decimal = FOR_BARS) -> None:
        self.top = ZERO
        self._shrink_below = shrink_below

    def fit(self, largest: Decimal) -> Decimal:
        if largest and not self.top * self._shrink_below <= largest < self.top:
            tops = (top.scaleb(largest.adjusted()) for top in _ROUND_TOPS)
            self.top = next(top for top in tops if top > largest)
        return self.top


class Digits(NamedTuple):
    """One unit and one number of decimals for a whole column, so that its points line up."""

    width: int
    cells: int
    """The length of the largest value's text."""
    decimals: int
    thousands: int

    def text(self, value: Decimal) -> str:
        """For a value that is not negative."""
        width, _, decimals, thousands = self
        shown = value.scaleb(-3 * thousands) if thousands else value
        text, suffix = f"{shown:,.{decimals}f}", _SUFFIXES[thousands]
        if value and not text.strip("0."):
            text = f"<{text[:-1]}1" if len(text) + len(suffix) < width or not decimals else f"<{text[1:-1]}1"
        return text + suffix if len(text) + len(suffix) <= width else formats.exact(value, width)


@lru_cache(maxsize=256)
def digits_below(top: Decimal, step: Decimal | None, width: int, figures: int = MAX_DIGITS) -> Digits:
    """For values under `top`: all of the step's decimals if they fit, then fewer, then thousands or millions.

    Decimals stop once the largest value has that many `figures`.
    """
    exact = formats.decimals(step) if step else max(2, 4 - top.adjusted())
    for thousands in range(len(_SUFFIXES)):
        largest = max(0, math.ceil(top.scaleb(-3 * thousands)) - 1)
        whole = len(f"{largest:,}") + bool(thousands)
        if whole <= width and not (thousands and largest >= 10**_SUFFIXED_FIGURES):
            figures = min(figures, _SUFFIXED_FIGURES) if thousands else figures
            wanted = min(2 if thousands else exact, figures - (len(str(largest)) if largest else top.adjusted() + 1))
            decimals = max(0, min(wanted, width - whole - 1))
            return Digits(width, whole + decimals + bool(decimals), decimals, thousands)
    return Digits(width, width, 0, 0)


def with_seen_digits(market: Market, prices: Iterable[Decimal | None], sizes: Iterable[Decimal | None]) -> Market:
    """Where no tick or step is listed, the finest digits among the values line their columns up."""
    if market.tick and market.step:
        return market
    return market.with_digits(_finest_unit(prices, 2), _finest_unit(sizes, 0))


def _finest_unit(values: Iterable[Decimal | None], least_decimals: int) -> Decimal:
    return Decimal(1).scaleb(-max([least_decimals, *(formats.decimals(value) for value in values)]))


def bar_reach(sizes: Sequence[Decimal]) -> Decimal:
    """The largest size, but no more than a few times the median: one wall must not flatten every other bar."""
    ranked = sorted(sizes)
    return min(ranked[-1], ranked[len(ranked) // 2] * _MOST_TIMES_MEDIAN) if ranked else ZERO


def share(value: Decimal | None, top: Decimal) -> float:
    return float(value) / float(top) if value and top else 0.0
