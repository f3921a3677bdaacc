"""A vertical scale whose round prices each sit in the middle of a line."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import islice
from math import ceil, floor
from typing import NamedTuple

from rich.style import Style

from tui.model.round_steps import round_steps
from tui.ui.charts.sheet import Sheet

_LEAST_FILLED = 0.6
_SPARE_LINES = 1.5


class PriceAxis(NamedTuple):
    lines: int
    step: Decimal
    """Between two labels."""
    spacing: int
    """Lines between two labels."""
    top: int
    """The middle of the top line, counted in lines above a price of zero."""

    def y(self, price: Decimal) -> float:
        """Lines below the top edge."""
        return float(self.top - price * self.spacing / self.step) + 0.5

    def line(self, price: Decimal) -> int:
        return floor(self.y(price))

    def labels(self) -> Iterator[tuple[int, Decimal]]:
        for line in range(self.top % self.spacing, self.lines, self.spacing):
            yield line, (self.top - line) // self.spacing * self.step

    def holds(self, low: Decimal, high: Decimal) -> bool:
        return self.y(high) >= 0 and self.y(low) < self.lines


def fit_axis(low: Decimal, high: Decimal, lines: int, tick: Decimal | None, held: PriceAxis | None) -> PriceAxis:
    """`held` is kept for as long as it shows the whole range and is not much too wide."""
    if held and held.lines == lines and held.holds(low, high):
        if held.y(low) - held.y(high) >= lines * _LEAST_FILLED:
            return held
    else:
        held = None
    spacings = range(3, 8) if lines >= 16 else range(2, 6)
    room = Decimal(max(lines - _SPARE_LINES, lines / 2))
    per_line = (high - low) / room or tick or Decimal(1).scaleb(high.adjusted() - 4)
    steps = islice(round_steps(per_line * spacings[0] if high > low else per_line, tick), 4)
    choices = ((step, spacing) for step in steps for spacing in spacings)
    step, spacing = min(
        ((step, spacing) for step, spacing in choices if high == low or step >= per_line * spacing),
        key=lambda choice: choice[0] / choice[1],
    )
    if held and held.step / held.spacing <= step / spacing:
        return held
    return PriceAxis(lines, step, spacing, ceil((high + low) * spacing / step / 2 + Decimal(lines - 2) / 2))


def draw_tag(sheet: Sheet, x: int, line: int, lines: int, text: str, style: Style) -> None:
    """A label from `x` to the right edge. One that is off the scale waits at that end, with an arrow."""
    arrow = "↑" if line < 0 else "↓" if line >= lines else " "
    sheet.write(x, min(max(line, 0), lines - 1), arrow + text.rjust(sheet.width - x - 2) + " ", style)
