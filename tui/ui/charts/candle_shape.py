"""The glyphs of one candle, and of one bar of volume."""

from collections.abc import Iterator
from math import floor

from tui.model.market_data import Candle
from tui.ui.charts.price_axis import PriceAxis
from tui.ui.charts.sheet import Sheet
from tui.ui.glyphs import LOWER_EIGHTHS
from tui.ui.look import Depth

_WICKS = " ╷╵│"
_FLAT_BODIES = "━┯┷┿"
_WICKLESS = {"│": " ", "╷": " ", "╵": " ", "┯": "━", "┷": "━", "┿": "━"}
_NARROW = {"█": "┃", "▄": "╻", "▀": "╹"}
_ASCII = {"━": "-", "┯": "+", "┷": "+", "┿": "+", " ": " "} | dict.fromkeys("│╷╵╽╿", "|")
_HOLLOW = dict(zip(_FLAT_BODIES, "─┬┴┼", strict=True))


def direction(candle: Candle) -> str:
    return "up" if candle.close >= candle.open else "down"


def draw_candle(sheet: Sheet, x: int, pitch: int, candle: Candle, axis: PriceAxis) -> None:
    """Around column `x`. Where colour cannot tell them apart, a rising body is hollow and a falling one solid."""
    look, colour = sheet.look, direction(candle)
    body = sorted((axis.y(candle.open), axis.y(candle.close)))
    coarse = look.ascii_only or look.depth is Depth.NO_COLOUR
    for y, centre, hangs in _column(
        axis.y(candle.high), body[0], body[1], axis.y(candle.low), pitch, coarse or pitch == 1
    ):
        for column in _columns(x, pitch):
            glyph = centre if column == x else _WICKLESS.get(centre, centre)
            if look.ascii_only:
                glyph = _ASCII.get(glyph, "O" if colour == "up" else "#")
            elif coarse and colour == "up":
                glyph = _HOLLOW.get(glyph, glyph) if glyph in _ASCII else "░" if pitch > 1 else "║"
            elif pitch == 1:
                glyph = _NARROW.get(glyph, glyph)
            if glyph != " " and y < axis.lines:
                sheet.put(column, y, glyph, look.style(colour, reverse=hangs))


def draw_volume(sheet: Sheet, x: int, pitch: int, bottom: int, lines: float, colour: str) -> None:
    """A bar `lines` tall that stands on line `bottom`. Any height above zero shows."""
    whole, part = divmod(max(1, round(lines * 8)) if lines > 0 else 0, 8)
    style = sheet.look.style(colour)
    for rise, glyph in enumerate("█" * whole + LOWER_EIGHTHS[part].strip()):
        for column in _columns(x, pitch):
            sheet.put(column, bottom - rise, glyph, style)


def _columns(x: int, pitch: int) -> range:
    reach = max(0, pitch - 2) // 2
    return range(x - reach, x + reach + 1)


def _column(
    high: float, top: float, bottom: float, low: float, pitch: int, halves: bool
) -> Iterator[tuple[int, str, bool]]:
    """Each line's glyph, and whether it is in reverse video: Unicode has no eighths that hang from the top."""
    middle = floor((top + bottom) / 2)
    for y in range(floor(high), floor(low) + 1):
        wick = 2 * (high < y + 0.3 and low > y + 0.2) + (low > y + 0.7 and high < y + 0.8)
        above, below = max(0.0, top - y), max(0.0, y + 1 - bottom)
        cover = 1 - above - below
        # No glyph holds both part of a body and a wick, so there the body is rounded and the wick stays joined.
        goes_on = (above > 0 and high < y - 0.2) or (below > 0 and low > y + 1.2)
        if bottom - top < 0.5 and y == middle:
            up, down = high < max(y - 0.2, min(y + 0.3, top - 0.2)), low > min(y + 1.2, max(y + 0.7, bottom + 0.2))
            yield y, _FLAT_BODIES[2 * up + down], False
        elif bottom - top < 0.5 or (cover < 0.25 and (wick or halves or cover < 0.07)):
            yield y, _WICKS[wick], False
        elif goes_on and pitch > 2:
            yield y, "█" if cover >= 0.5 or y == middle else "│", False
        elif goes_on:
            yield y, "█" if cover >= 0.6 or y == middle else "╽" if above else "╿", False
        elif (above and below) or cover > (0.75 if halves else 0.93):
            yield y, "█", False
        elif halves:
            yield y, "▄" if above else "▀", False
        else:
            yield y, LOWER_EIGHTHS[round((cover if above else below) * 8)], not above
