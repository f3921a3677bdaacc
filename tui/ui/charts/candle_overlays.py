"""What lies among the candles: axes, lines, the user's fills and entry, labels and the crosshair."""

from decimal import Decimal
from itertools import groupby

from tui.model.market_data import Candle
from tui.stores.candles import CandleStore
from tui.ui import formats
from tui.ui.charts.candle_scene import Scene
from tui.ui.charts.curve import Curve
from tui.ui.charts.own_marks import FILL_GLYPHS, totals
from tui.ui.charts.price_axis import PriceAxis, draw_tag
from tui.ui.charts.sheet import Sheet
from tui.ui.charts.time_axis import draw_times

_MOST_MARKED = 8


def tag(sheet: Sheet, scene: Scene, axis: PriceAxis, price: Decimal, colour: str) -> None:
    text, style = (
        formats.price(price, scene.market, scene.label_width),
        sheet.look.style(colour, bold=True, reverse=True),
    )
    draw_tag(sheet, scene.window.width, axis.line(price), axis.lines, text, style)


def draw_axes(sheet: Sheet, scene: Scene, axis: PriceAxis) -> None:
    look, window = scene.look, scene.window
    for y, price in axis.labels():
        if price >= 0:
            text = formats.price(price, scene.market, scene.label_width)
            sheet.write(window.width + 1, y, text.rjust(scene.label_width), look.style("muted"))
            if look.tints:
                sheet.rule(y, window.width, "─", look.style(look.blend("background", "grid", 0.55)))
    times = (window.first + slot * window.seconds for slot in range(-1, window.slots))
    draw_times(sheet, scene.time_line, [(window.x(time), time) for time in times], window.width)


def draw_lines(sheet: Sheet, scene: Scene, series: CandleStore, indices: range, axis: PriceAxis) -> None:
    window = scene.window
    for indicator in scene.indicators:
        curve = Curve(window.width, axis.lines)
        for index in indices:
            before, value = indicator.leg(series, index)
            if value is not None:
                end = start = (window.x(series.candles[index].time) + 0.5, axis.y(value))
                if before is not None:
                    start = (window.x(series.candles[index - 1].time) + 0.5, axis.y(before))
                curve.join(start, end)
        for x, y, glyph in curve.cells(scene.look.ascii_only):
            sheet.put_behind(x, y, glyph, scene.look.style(indicator.colour))


def point_at_hidden_lines(sheet: Sheet, scene: Scene, series: CandleStore, indices: range, axis: PriceAxis) -> None:
    """The scale follows the candles, so a line can be out of sight."""
    for indicator in scene.indicators if indices else ():
        value = indicator.at(series, indices[-1]).value
        if value is not None and not axis.holds(value, value):
            name, style = indicator.name.split()[0], scene.look.style(indicator.colour)
            draw_tag(sheet, scene.window.width, axis.line(value), axis.lines, name, style)


def is_crowded(scene: Scene) -> bool:
    """Whether so many candles in view hold fills that marks among them would hide the chart."""
    window = scene.window
    marked = {window.x(fill.time) for fill in scene.marks.between(window.first, window.last + window.seconds)}
    return len(marked) > min(_MOST_MARKED, max(2, window.slots // 4))


def draw_fills(sheet: Sheet, scene: Scene, axis: PriceAxis, start: float, end: float, crowded: bool = False) -> None:
    """One mark for each side of each candle, at its average price, in the room to the candle's right.

    A crowd stands in one line under the candles instead.
    """
    window = scene.window
    style = (scene.look if scene.marks.current else scene.look.dimmed).style("mine", bold=not crowded)
    for x, fills in groupby(scene.marks.between(start, end), lambda fill: window.x(fill.time)):
        if crowded:
            sides = {fill.side for fill in fills}
            glyph = FILL_GLYPHS[sides.pop() if len(sides) == 1 else None]
            sheet.put(x, min(axis.lines, scene.time_line - 1), glyph, style)
            continue
        marks: dict[int, str] = {}
        for side, _, price in totals(list(fills)):
            line = min(max(axis.line(price), 0), axis.lines - 1)
            marks[line] = FILL_GLYPHS[None if line in marks else side]
            sheet.put(x + window.pitch // 2, line, marks[line], style)


def draw_entries(back: Sheet, front: Sheet, scene: Scene, axis: PriceAxis) -> None:
    look = scene.look if scene.marks.current else scene.look.dimmed
    for position in scene.marks.positions:
        if (entry := position.entry_price) is None:
            continue
        line = min(max(axis.line(entry), 0), axis.lines - 1)
        price = formats.average(entry, scene.market, width=scene.label_width)
        in_view = axis.holds(entry, entry)
        draw_tag(front, scene.window.width, axis.line(entry), axis.lines, price, look.style("mine", bold=True))
        name = f" {position.side} {scene.marks.size(position.quantity, scene.market)} entry "
        free = [
            x for x in range(scene.window.width - len(name)) if not front.lines[line].keys() & range(x, x + len(name))
        ]
        if free:
            front.write(free[0 if in_view else -1], line, name, look.style("mine"))
        if in_view:
            back.rule(line, scene.window.width, look.glyph("┄", "~"), look.style(look.faint("mine")))


def draw_crosshair(between: Sheet, over: Sheet, scene: Scene, axis: PriceAxis, candle: Candle) -> None:
    look, window = scene.look, scene.window
    x, style = window.x(candle.time), look.style("muted")
    for y in range(scene.time_line):
        between.put(x, y, look.glyph("┊", ":"), style)
    between.rule(axis.line(candle.close), window.width, look.glyph("┈", "."), style)
    tag(over, scene, axis, candle.close, "text")
    pattern = (
        " %a %d %b %Y "
        if window.seconds >= 86_400
        else " %a %d %b %H:%M:%S "
        if window.seconds < 60
        else " %a %d %b %H:%M "
    )
    text = formats.clock(candle.time, look.zone, pattern)
    start = max(0, min(x - len(text) // 2, window.width - len(text)))
    over.write(start, scene.time_line, text, look.style("text", bold=True, reverse=True))
