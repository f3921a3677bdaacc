"""The heatmap's cells: shades of resting size, the best prices over them, and trades on top."""

from decimal import Decimal
from functools import lru_cache
from math import ceil, floor

from tui.model.footprint import Bar, Volume
from tui.model.liquidity import Liquidity
from tui.ui.charts.curve import Curve
from tui.ui.charts.flow_view import Band
from tui.ui.charts.heat_ramp import LEVELS, heat_ramp
from tui.ui.charts.sheet import Cell, Sheet
from tui.ui.glyphs import SHADES
from tui.ui.look import Look

UNKNOWN, EMPTY = -2, -1
_BRIGHTEST_GROUND = LEVELS // 3
_WALL = LEVELS * 2 // 3
_COLUMNS_TO_A_MARK = 2
_LARGE_TRADE = 4
"""A mark is large if it has this many times the volume of the middle one."""

Columns = dict[int, Liquidity | None]
"""By column, from when the market was opened. None is a gap."""
Levels = dict[int, list[int]]
"""By column, each bucket's place on the ramp, top first."""


def shade(level: int) -> str:
    """Most of a book is in the cooler half, which is kept light so that walls and trades stand out."""
    return SHADES[1 + max(0, level * 6 // LEVELS - 2)]


def draw_column(sheet: Sheet, x: int, levels: list[int] | None, band: Band) -> None:
    look = sheet.look
    if levels is None:
        for y in range(band.lines):
            sheet.put(x, y, "╱", look.style("grid"))
        return
    halves = levels[:: band.per_line], levels[band.per_line - 1 :: band.per_line]
    for line, upper, lower in zip(sheet.lines, *halves, strict=False):
        if cell := _heat_cell(look, upper, lower):
            line[x] = cell


def draw_book(sheet: Sheet, columns: range, band: Band, levels: list[int], highest_bid: int) -> None:
    """One column of the heatmap as bars, bids below and asks above."""
    look, room = sheet.look, len(columns) - 1
    bars = [
        (ceil((level + 1) * room / LEVELS), "bid_bar" if bucket <= highest_bid else "ask_bar")
        for bucket, level in zip(band.buckets, levels, strict=True)
    ]
    for y in range(band.lines if columns else 0):
        sheet.put(columns[0], y, "▏" if look.tints else "│", look.style("grid"))
        pair = bars[y * band.per_line], bars[(y + 1) * band.per_line - 1]
        for x in range(max(length for length, _ in pair)):
            upper, lower = (colour if length > x else None for length, colour in pair)
            sheet.put(columns[1 + x], y, *_halves(look, upper, lower, "━"))


def draw_best(sheet: Sheet, columns: Columns, levels: Levels, band: Band) -> None:
    """Where bid and ask share a cell they are drawn as one, in the colour of text. A wall is never covered."""
    look, drawn = sheet.look, dict[tuple[int, int], str]()
    for side in ("bid", "ask"):
        curve, before = Curve(sheet.width, band.lines), None
        for x, book in columns.items():
            best = (book.bids if side == "bid" else book.asks).best if book else None
            y = None if best is None else band.y(best)
            if y is not None:
                curve.join((x, y if before is None else before), (x + 0.5, y))
            before = y
        for x, line, glyph in curve.cells(look.ascii_only):
            other, level = drawn.get((x, line)), _hottest(levels, band, x, line)
            drawn[x, line] = "-" if look.ascii_only else chr(ord(glyph) | ord(other or glyph))
            if level < _WALL:
                sheet.put(x, line, drawn[x, line], look.style("text" if other else side, _ground(look, level)))


def draw_trades(sheet: Sheet, times: range, bars: dict[int, Bar], step: Decimal, levels: Levels, band: Band) -> None:
    """On a busy market only the heaviest cells are marked, or the marks would hide everything else."""
    look, cells = sheet.look, dict[tuple[int, int], Volume]()
    for time, bar in bars.items():
        for bucket, volume in bar.levels.items():
            if 0 <= (y := floor(band.y(bucket * step))) < band.lines:
                cell = (times.index(time), y)
                cells[cell] = volume.plus(cells[cell]) if cell in cells else volume
    heaviest = sorted(cells.items(), key=lambda item: item[1].total, reverse=True)
    for (x, y), volume in heaviest[: ceil(len(times) / _COLUMNS_TO_A_MARK)]:
        glyphs, colour = ("▴▲", "up") if volume.delta > 0 else ("▾▼", "down") if volume.delta else ("•◆", "text")
        is_large = volume.total >= heaviest[len(heaviest) // 2][1].total * _LARGE_TRADE
        sheet.put(x, y, glyphs[is_large], look.style(colour, _ground(look, _hottest(levels, band, x, y))))


@lru_cache(maxsize=512)
def _heat_cell(look: Look, upper: int, lower: int) -> Cell | None:
    if max(upper, lower) < 0:
        return (look.glyph("·", "?"), look.style("grid")) if UNKNOWN in (upper, lower) else None
    top, bottom = (heat_ramp(look)[level] if level >= 0 else None for level in (upper, lower))
    return _halves(look, top, bottom, shade(upper))


def _halves(look: Look, upper: str | None, lower: str | None, plain: str) -> Cell:
    """A cell in two colours, or where there are no tints, `plain` in one."""
    if not look.tints:
        return plain, look.style(upper or "text")
    if upper == lower or look.ascii_only:
        return " ", look.style("text", upper or lower or "background")
    return "▀" if upper else "▄", look.style(upper or lower or "text", (upper and lower) or "background")


def _hottest(levels: Levels, band: Band, x: int, y: int) -> int:
    return max(levels[x][y * band.per_line : (y + 1) * band.per_line]) if x in levels else EMPTY


def _ground(look: Look, level: int) -> str:
    """What to draw a glyph on: never so bright as to hide it."""
    return heat_ramp(look)[min(level, _BRIGHTEST_GROUND)] if look.tints and level >= 0 else "background"
