"""Draws candles, volume, lines and axes. A tick redraws the newest candle and the last price, and nothing else."""

from collections.abc import Sequence
from decimal import Decimal

from tui.model.market_data import Candle
from tui.model.numbers import ZERO
from tui.model.round_steps import steady_ceiling
from tui.stores.candles import CandleStore
from tui.ui import formats
from tui.ui.charts.candle_overlays import (
    draw_axes,
    draw_crosshair,
    draw_entries,
    draw_fills,
    draw_lines,
    is_crowded,
    point_at_hidden_lines,
    tag,
)
from tui.ui.charts.candle_scene import Scene
from tui.ui.charts.candle_shape import direction, draw_candle, draw_volume
from tui.ui.charts.price_axis import PriceAxis, fit_axis
from tui.ui.charts.sheet import Sheet, Stack
from tui.ui.row import Row

_KEPT_PRICES = 16


class CandleChart:
    def __init__(self) -> None:
        self._scene: Scene | None = None
        self._shown = range(0)
        self._crowded = False
        self._extremes: list[Decimal] = []
        self._most_volume = ZERO
        self._axis: PriceAxis | None = None
        self._full_volume = ZERO
        self._stack: Stack | None = None
        self._moving: object = None
        self._drawn: dict[tuple[Candle, Decimal], list[Row]] = {}

    def rows(
        self, scene: Scene, series: CandleStore, newest: Candle, last: Decimal, crosshair: Candle | None
    ) -> list[Row]:
        """Between two updates of the newest candle, the last price mostly goes back and forth between a few."""
        if scene != self._scene:
            self._survey(scene, series)
        moving = self._stack, series.candles[-1], crosshair
        if moving != self._moving or len(self._drawn) > _KEPT_PRICES:
            self._moving, self._drawn = moving, {}
        if (rows := self._drawn.get((newest, last))) is None:
            rows = self._drawn[newest, last] = self._draw(scene, series, newest, last, crosshair)
        return rows

    def _draw(
        self, scene: Scene, series: CandleStore, newest: Candle, last: Decimal, crosshair: Candle | None
    ) -> list[Row]:
        following = scene.window.holds(newest.time)
        prices = self._extremes + ([*_reach(newest), last] if following else []) or [last]
        axis = fit_axis(min(prices), max(prices), scene.time_line - scene.volume_lines, scene.market.tick, self._axis)
        full_volume = steady_ceiling(max(self._most_volume, newest.volume * following), self._full_volume)
        if self._stack is None or (axis, full_volume) != (self._axis, self._full_volume):
            self._axis, self._full_volume = axis, full_volume
            self._stack = self._settled(scene, series, axis)
        between, over = scene.sheet(), scene.sheet()
        if crosshair:
            draw_crosshair(between, over, scene, axis, crosshair)
            self._stack.clear_around(over, scene.time_line)
        if following:
            self._draw_candles(over, scene, [newest], axis)
            draw_fills(over, scene, axis, newest.time, scene.window.last + scene.window.seconds, self._crowded)
            draw_lines(between, scene, series, range(len(series.candles) - 1, len(series.candles)), axis)
        colour = "up" if last >= newest.open else "down"
        between.rule(
            axis.line(last) if axis.holds(last, last) else -1,
            scene.window.width,
            "╌",
            scene.look.style(scene.look.faint(colour)),
        )
        if not (crosshair and axis.line(crosshair.close) == axis.line(last)):
            tag(over, scene, axis, last, colour)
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
        self._scene, self._stack, self._drawn, self._crowded = scene, None, {}, is_crowded(scene)

    def _settled(self, scene: Scene, series: CandleStore, axis: PriceAxis) -> Stack:
        look, window = scene.look, scene.window
        back, front, muted = scene.sheet(), scene.sheet(), look.style("muted")
        self._draw_candles(front, scene, series.candles[self._shown.start : self._shown.stop], axis)
        end = min(window.last + window.seconds, series.candles[-1].time)
        draw_fills(front, scene, axis, window.first, end, self._crowded)
        draw_lines(front, scene, series, self._shown, axis)
        point_at_hidden_lines(front, scene, series, self._shown, axis)
        draw_entries(back, front, scene, axis)
        draw_axes(back, scene, axis)
        if scene.volume_lines and self._full_volume:
            volume = formats.compact(self._full_volume, 2)
            label = next((text for text in (f"vol {volume}", volume) if len(text) <= scene.label_width), "")
            back.write(window.width + 1, axis.lines, label.rjust(scene.label_width), muted)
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
