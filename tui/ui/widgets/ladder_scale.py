"""Scales and number formats that hold still while the data moves. The tape uses them too."""

from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from tui.model.numbers import ZERO
from tui.ui import formats

_ROUND_TOPS = tuple(Decimal(text) for text in ("1.5", "2", "3", "5", "7", "10"))
_SHRINK_BELOW = Decimal("0.4")
_SUFFIXES = ("", "K", "M", "B", "T")


class Scale:
    """A round number above the largest value. It grows at once, and shrinks only when it is far too large."""

    def __init__(self) -> None:
        self.top = ZERO

    def fit(self, largest: Decimal) -> Decimal:
        if largest and not self.top * _SHRINK_BELOW <= largest < self.top:
            tops = (top.scaleb(largest.adjusted()) for top in _ROUND_TOPS)
            self.top = next(top for top in tops if top > largest)
        return self.top


class Digits(NamedTuple):
    """One unit and one number of decimals for a whole column, so that its points line up."""

    width: int
    decimals: int
    thousands: int = 0

    def text(self, value: Decimal) -> str:
        """For a value that is not negative."""
        shown = value.scaleb(-3 * self.thousands) if self.thousands else value
        text, suffix = f"{shown:,.{self.decimals}f}", _SUFFIXES[self.thousands]
        if value and not text.strip("0."):
            text = f"<{text[:-1]}1"
        return text + suffix if len(text) + len(suffix) <= self.width else formats.exact(value, self.width)


@lru_cache(maxsize=256)
def digits_below(top: Decimal, step: Decimal | None, width: int) -> Digits:
    """For values under `top`: all of the step's decimals if they fit, then fewer, then thousands or millions."""
    exact = formats.decimals(step) if step else max(2, 4 - top.adjusted())
    for thousands in range(len(_SUFFIXES)):
        whole = len(f"{max(0, int(top.scaleb(-3 * thousands).to_integral_value('ROUND_CEILING')) - 1):,}")
        spare = width - whole - bool(thousands)
        if spare >= 0 and (not thousands or whole <= 3):
            return Digits(width, max(0, min(2 if thousands else exact, spare - 1)), thousands)
    return Digits(width, 0)


def share(value: Decimal | None, top: Decimal) -> float:
    return float(value) / float(top) if value and top else 0.0
