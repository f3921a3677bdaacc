"""The candle chart's words: one candle's figures, and what the user traded in it."""

from collections.abc import Sequence
from functools import lru_cache

from tui.model.account import Fill
from tui.model.market import Market
from tui.model.market_data import Candle
from tui.model.numbers import divide
from tui.ui import formats
from tui.ui.charts.candle_shape import direction
from tui.ui.charts.own_marks import FILL_GLYPHS, OwnMarks, totals
from tui.ui.look import Look
from tui.ui.row import Row

Figure = tuple[str, str, str]
"""A name, a value and the value's colour."""


def add_figures(row: Row, figures: Sequence[Figure], gap: int = 2) -> Row:
    """As many as fit whole, in order."""
    for name, value, colour in figures:
        if len(f"{name} {value}".strip()) > row.room:
            break
        row.add(f"{name} " if name else "", "muted").add(value, colour).gap(gap)
    return row


@lru_cache(maxsize=4)
def candle_figures(look: Look, width: int, candle: Candle, market: Market) -> Row:
    colour = direction(candle)
    prices = zip("OHLC", (candle.open, candle.high, candle.low, candle.close), strict=True)
    figures = [(name, formats.price(price, market), colour) for name, price in prices]
    needed = sum(len(value) + 3 for _, value, _ in figures)
    change = divide(candle.close - candle.open, candle.open) if candle.open else None
    arrow = "▲" if candle.close > candle.open else "▼" if candle.close < candle.open else ""
    rest = [
        ("", f"{arrow} {formats.percent(change)}".strip(), colour),
        ("V", formats.compact(candle.volume, 4), "text"),
    ]
    shown = figures if needed <= width else figures[-1:]
    return add_figures(Row(look, width).gap(), shown + rest, 2 if width > needed + 25 else 1)


def fill_figures(marks: OwnMarks, fills: Sequence[Fill], market: Market) -> list[Figure]:
    """What was bought and sold, each at its average price."""
    figures = []
    for side, quantity, price in totals(fills):
        what = f"{formats.VERBS[side]} {marks.size(quantity, market)} at {formats.average(price, market)}"
        figures.append(("", f"{FILL_GLYPHS[side]} {what}", "mine"))
    return figures
