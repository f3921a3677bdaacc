"""The user's own fills by time and price, for a venue that has no candles to put them on."""

from decimal import Decimal

from tui.model.market import Market
from tui.model.numbers import places, trimmed
from tui.ui import formats
from tui.ui.charts.candle_figures import add_figures, fill_figures
from tui.ui.charts.candle_overlays import draw_axes, draw_entries, draw_fills
from tui.ui.charts.candle_scene import Scene
from tui.ui.charts.candle_view import Window
from tui.ui.charts.own_marks import OwnMarks
from tui.ui.charts.price_axis import fit_axis
from tui.ui.charts.sheet import Stack
from tui.ui.look import Look
from tui.ui.row import Row, note_rows

_MOST_FILLS = 200
_DURATIONS = (15, 60, 120, 300, 900, 1800, 3600, 14_400, 86_400)


def fill_chart(
    look: Look, width: int, height: int, note: str, marks: OwnMarks, market: Market, now: float
) -> list[Row]:
    fills = marks.fills[-_MOST_FILLS:]
    prices = [fill.price for fill in fills] or [position.entry_price or Decimal(0) for position in marks.positions]
    market = market.with_digits(Decimal(1).scaleb(-max(2, *(places(trimmed(price)) for price in prices))), None)
    rows = list(note_rows(look, note, width))
    if fills:
        rows.append(add_figures(Row(look, width).gap().add("last ", "muted"), fill_figures(marks, fills[-1:], market)))
    if height <= len(rows):
        return rows
    plot_width = max(1, width - len(formats.price(max(prices), market)) - 2)
    first, last = (fills[0].time, fills[-1].time) if fills else (now, now)
    windows = [Window(seconds, 2, plot_width, last // seconds * seconds) for seconds in _DURATIONS]
    window = next((window for window in windows if window.holds(first)), windows[-1])
    scene = Scene(look, market, width, height - len(rows), window, 0, (), marks, "")
    axis = fit_axis(min(prices), max(prices), scene.time_line, market.tick, None)
    back, front = scene.sheet(), scene.sheet()
    draw_fills(front, scene, axis, max(first, window.first), last + 1)
    draw_entries(back, front, scene, axis)
    draw_axes(back, scene, axis)
    return rows + Stack(back, front).rows(scene.sheet(), scene.sheet())
