"""Draws candles, volume, lines and axes. A tick redraws the newest candle and the last price, and nothing else."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby

from tui.model.market import Market
from tui.model.market_data import Candle
from tui.model.numbers import ZERO
from tui.model.round_steps import steady_ceiling
from tui.stores.candles import CandleStore
from tui.ui import formats
from tui.ui.charts.candle_lines import Indicator
from tui.ui.charts.candle_shape import direction, draw_candle, draw_volume
from tui.ui.charts.candle_view import Window
from tui.ui.charts.curve import Curve
from tui.ui.charts.own_marks import FILL_GLYPHS, OwnMarks, totals
from tui.ui.charts.price_axis import PriceAxis, draw_tag, fit_axis
from tui.ui.charts.sheet import Sheet, Stack
from tui.ui.charts.time_axis import draw_times
from tui.ui.look import Look
from tui.ui.row import Row

_LEAST_FOR_TIMES, _LEAST_FOR_VOLUME = 4, 8
_MOST_VOLUME_LINES = 8


@dataclass(frozen=True)
class Scene:
    """All that the settled part of the chart depends on."""

    look: Look
    market: Market
    width: int
    height: int
    window: Window
    settled_version: int
    indicators: tuple[Indicator, ...]
    marks: OwnMarks
    edge_note: str
    """Shown in the room before the oldest candle."""

    @property
    def volume_lines(self) -> int:
        return min(self.height // 7, _MOST_VOLUME_LINES) if self.height >= _LEAST_FOR_VOLUME else 0

    @property
    def time_line(self) -> int:
        return self.height - (self.height >= _LEAST_FOR_TIMES)

    @property
    def label_width(self) -> int:
        return self.width - self.window.width - 2

    def sheet(self) -> Sheet:
        return Sheet(self.look, self.width, self.height)


class CandleChart:
    def __init__(self) -> None:
        self._scene: Scene | None = None
        self._shown = range(0)
        self._extremes: list[Decimal] = []
        self._most_volume = ZERO
        self._axis: PriceAxis | None = None
        self._full_volume = ZERO
        self._stack: Stack | None = None

    def rows(self, scene: Scene, series: CandleStore, last: Decimal, crosshair: Candle | None) -> list[Row]:
        if scene != self._scene:
            self._survey(scene, series)
        newest = series.candles[-1]
        following = scene.window.holds(newest.time)
        prices = self._extremes + ([*_reach(newest), last] if following else []) or [last]
        axis = fit_axis(min(prices), max(prices), scene.time_line - scene.volume_lines, scene.market.tick, self._axis)
        full_volume = steady_ceiling(max(self._most_volume, newest.volume * following), self._full_volume)
        if self._stack is None or (axis, full_volume) != (self._axis, self._full_volume):
            self._axis, self._full_volume = axis, full_volume
            self._stack = self._settled(scene, series, axis)
        between, over = scene.sheet(), scene.sheet()
        if crosshair:
            _draw_crosshair(between, over, scene, axis, crosshair)
            self._stack.clear_around(over, scene.time_line)
        if following:
            self._draw_candles(over, scene, [newest], axis)
            _draw_fills(over, scene, axis, newest.time, scene.window.last + scene.window.seconds)
            _draw_lines(between, scene, series, range(len(series.candles) - 1, len(series.candles)), axis)
        colour = "up" if last >= newest.open else "down"
        between.rule(
            axis.line(last) if axis.holds(last, last) else -1,
            scene.window.width,
            "╌",
            scene.look.style(_faint(scene.look, colour)),
        )
        if not (crosshair and axis.line(crosshair.close) == axis.line(last)):
            _tag(over, scene, axis, last, colour)
        return self._stack.rows(between, over)

    def _survey(self, scene: Scene, series: CandleStore) -> None:
        window = scene.window
        self._shown = range(
            series.index_at(window.first), min(series.index_at(window.last + 1), len(series.candles) - 1)
        )
        closed = series.candles[self._shown.start : self._shown.stop]
        prices = [price for candle in closed for price in _reach(candle)]
        self._extremes = [min(prices), max(prices)] if prices else []
        self._most_volume = max((candle.volume for candle in closed), default=ZERO)
        self._scene, self._stack = scene, None

    def _settled(self, scene: Scene, series: CandleStore, axis: PriceAxis) -> Stack:
        look, window = scene.look, scene.window
        back, front, muted = scene.sheet(), scene.sheet(), look.style("muted")
        self._draw_candles(front, scene, series.candles[self._shown.start : self._shown.stop], axis)
        _draw_fills(front, scene, axis, window.first, min(window.last + window.seconds, series.candles[-1].time))
        _draw_lines(front, scene, series, self._shown, axis)
        _draw_entries(back, front, scene, axis)
        for y, price in (label for label in axis.labels() if label[1] >= 0):
            back.write(
                window.width + 1,
                y,
                formats.price(price, scene.market, scene.label_width).rjust(scene.label_width),
                muted,
            )
            if look.tints:
                back.rule(y, window.width, "─", look.style(look.blend("background", "grid", 0.55)))
        if scene.volume_lines and self._full_volume:
            volume = formats.compact(self._full_volume, 2)
            label = next((text for text in (f"vol {volume}", volume) if len(text) <= scene.label_width), "")
            back.write(window.width + 1, axis.lines, label.rjust(scene.label_width), muted)
        times = (window.first + slot * window.seconds for slot in range(-1, window.slots))
        draw_times(back, scene.time_line, [(window.x(time), time) for time in times], window.width)
        if (start := window.x(series.candles[0].time) - window.pitch - len(scene.edge_note) - 1) >= 0:
            front.write(start, axis.lines // 2, scene.edge_note, muted)
        return Stack(back, front)

    def _draw_candles(self, sheet: Sheet, scene: Scene, candles: Sequence[Candle], axis: PriceAxis) -> None:
        window = scene.window
        for candle in candles:
            x = window.x(candle.time)
            draw_candle(sheet, x, window.pitch, candle, axis)
            if self._full_volume:
                lines = float(candle.volume / self._full_volume) * scene.volume_lines
                draw_volume(sheet, x, window.pitch, scene.time_line - 1, lines, f"{direction(candle)}_bar")


def _reach(candle: Candle) -> tuple[Decimal, ...]:
    return candle.low, candle.high, candle.open, candle.close


def _faint(look: Look, colour: str) -> str:
    return look.blend("background", colour, 0.55) if look.tints else colour


def _tag(sheet: Sheet, scene: Scene, axis: PriceAxis, price: Decimal, colour: str) -> None:
    text, style = (
        formats.price(price, scene.market, scene.label_width),
        sheet.look.style(colour, bold=True, reverse=True),
    )
    draw_tag(sheet, scene.window.width, axis.line(price), axis.lines, text, style)


def _draw_lines(sheet: Sheet, scene: Scene, series: CandleStore, indices: range, axis: PriceAxis) -> None:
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


def _draw_fills(sheet: Sheet, scene: Scene, axis: PriceAxis, start: float, end: float) -> None:
    """One mark for each side of each candle, at its average price, in the room to the candle's right."""
    window = scene.window
    style = (scene.look if scene.marks.current else scene.look.dimmed).style("mine", bold=True)
    for x, fills in groupby(scene.marks.between(start, end), lambda fill: window.x(fill.time)):
        marks: dict[int, str] = {}
        for side, _, price in totals(list(fills)):
            line = min(max(axis.line(price), 0), axis.lines - 1)
            marks[line] = FILL_GLYPHS[None if line in marks else side]
            sheet.put(x + window.pitch // 2, line, marks[line], style)


def _draw_entries(back: Sheet, front: Sheet, scene: Scene, axis: PriceAxis) -> None:
    look = scene.look if scene.marks.current else scene.look.dimmed
    for position in scene.marks.positions:
        if (entry := position.entry_price) is None:
            continue
        line = min(max(axis.line(entry), 0), axis.lines - 1)
        price = formats.average(entry, scene.market, width=scene.label_width)
        in_view = axis.holds(entry, entry)
        draw_tag(front, scene.window.width, axis.line(entry), axis.lines, price, look.style("mine", bold=True))
        name = f" {position.side} {formats.size(position.quantity, scene.market)} entry "
        free = [
            x for x in range(scene.window.width - len(name)) if not front.lines[line].keys() & range(x, x + len(name))
        ]
        if free:
            front.write(free[0 if in_view else -1], line, name, look.style("mine"))
        if in_view:
            back.rule(line, scene.window.width, look.glyph("┄", "~"), look.style(_faint(look, "mine")))


def _draw_crosshair(between: Sheet, over: Sheet, scene: Scene, axis: PriceAxis, candle: Candle) -> None:
    look, window = scene.look, scene.window
    x, style = window.x(candle.time), look.style("muted")
    for y in range(scene.time_line):
        between.put(x, y, look.glyph("┊", ":"), style)
    between.rule(axis.line(candle.close), window.width, look.glyph("┈", "."), style)
    _tag(over, scene, axis, candle.close, "text")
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
