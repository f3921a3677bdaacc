"""Cumulative volume delta, under the heatmap and on the same times."""

from decimal import Decimal

from tui.model.footprint import Bar
from tui.model.numbers import ZERO
from tui.ui import formats
from tui.ui.charts.curve import Curve
from tui.ui.charts.flow_view import FlowScene, overlaps, trade_gaps
from tui.ui.charts.price_axis import PriceAxis, draw_tag, fit_axis
from tui.ui.charts.sheet import Sheet


class DeltaLine:
    def __init__(self) -> None:
        self._axis: PriceAxis | None = None

    def draw(self, whole: Sheet, scene: FlowScene, lines: range, times: range, bars: dict[int, Bar]) -> None:
        """The first of `lines` is its heading."""
        if len(lines) < 2:
            return
        look, flow, gaps = scene.look, scene.flow, trade_gaps(scene.store)
        since = f"since {formats.clock(flow.since, look.zone, '%d %b %H:%M:%S')}" if flow.since else "no trades yet"
        heading = f" Cumulative volume delta  {since}{', some trades missing' if gaps else ''} "
        whole.write(0, lines[0], heading, look.style("muted"))
        whole.rule(lines[0], scene.width, "─", look.style("grid"))
        sheet = Sheet(look, scene.width, len(lines) - 1)
        if values := _values(scene, times, bars):
            self._plot(sheet, scene, values, {x for x in values if overlaps(gaps, times[x], times[x] + times.step)})
        whole.lines[lines[1] : lines.stop] = sheet.lines

    def _plot(self, sheet: Sheet, scene: FlowScene, values: dict[int, Decimal], missing: set[int]) -> None:
        look, last = scene.look, values[max(values)]
        shown = {*values.values()}
        shown = shown if len(shown) > 1 else {last, ZERO}
        axis = self._axis = fit_axis(min(shown), max(shown), sheet.height, scene.market.step, self._axis)
        curve = Curve(scene.axis_x, sheet.height)
        for x, value in values.items():
            if x not in missing:
                before = value if x - 1 in missing else values.get(x - 1, value)
                curve.join((x, axis.y(before)), (x + 0.5, axis.y(value)))
        for x, y, glyph in curve.cells(look.ascii_only):
            sheet.put(x, y, glyph, look.style("line1"))
        for x in missing:
            for y in range(sheet.height):
                sheet.put(x, y, "╱", look.style("grid"))
        for y, value in axis.labels():
            figures = min(max(value.adjusted() - axis.step.adjusted() + 1, 3), scene.label_width - 3)
            sheet.write(
                scene.axis_x + 1, y, signed(value, max(1, figures)).rjust(scene.label_width), look.style("muted")
            )
            if not value:
                sheet.rule(y, scene.axis_x, "┄", look.style("grid"))
        draw_tag(
            sheet, scene.axis_x, axis.line(last), axis.lines, signed(last), look.style(sign_role(last), reverse=True)
        )


def signed(volume: Decimal, figures: int = 3) -> str:
    return ("+" if volume > 0 else "") + formats.compact(volume, figures)


def sign_role(delta: Decimal) -> str:
    return "up" if delta > 0 else "down" if delta < 0 else "text"


def _values(scene: FlowScene, times: range, bars: dict[int, Bar]) -> dict[int, Decimal]:
    """At the end of each column, from the first trade that is held."""
    flow, values = scene.flow, {}
    total = flow.delta_before(times.start)
    for x, time in enumerate(times):
        total += bars[time].delta if time in bars else 0
        if flow.seconds and time + times.step > flow.seconds[0].time:
            values[x] = total
    return values
