"""Bars that show what was sold into the bid and bought from the ask at each price."""

from decimal import Decimal

from tui.model.footprint import Bar, merged
from tui.model.numbers import ZERO
from tui.ui import formats
from tui.ui.charts.delta_line import sign_role, signed
from tui.ui.charts.flow_view import Band, FlowScene, FlowView, overlaps, trade_gaps
from tui.ui.charts.price_axis import draw_tag
from tui.ui.charts.sheet import Sheet
from tui.ui.row import Row

_NUMBER = 5
_PITCH = 2 * _NUMBER + 6
_TOTALS = ("delta", "volume", "CVD")
_LEAST_FOR_TOTALS = 10
_USUAL_BARS = 6


class Footprint:
    TITLE = "footprint"
    DURATIONS = (5, 15, 60, 300, 900, 3600)

    def __init__(self) -> None:
        self.view = FlowView()

    def usual_seconds(self, history: float) -> int:
        """Short enough that the trades at hand fill several bars."""
        return max([self.DURATIONS[1], *(seconds for seconds in self.DURATIONS if seconds * _USUAL_BARS <= history)])

    def slots(self, scene: FlowScene) -> int:
        return max(1, scene.axis_x // _PITCH)

    def legend(self, row: Row, scene: FlowScene) -> None:
        for text in (f"sold × bought, in {scene.market.base}", "◂ point of control", "* trades missing"):
            if len(text) <= row.room:
                row.add(text, "muted").gap(2)

    def draw(self, sheet: Sheet, scene: FlowScene) -> None:
        look, flow, times = scene.look, scene.flow, scene.times(self.slots(scene))
        totals = len(_TOTALS) * (scene.height >= _LEAST_FOR_TOTALS)
        lines, seconds = max(1, scene.height - totals - 1), flow.traded_between(times.start, times.stop)
        band = self._fit(scene, seconds, lines)
        bars, gaps = merged(seconds, scene.seconds, scene.factor(band)), trade_gaps(scene.store)
        most = max((max(v.sold, v.bought) for bar in bars.values() for v in bar.levels.values()), default=ZERO)
        cumulative, begins = flow.delta_before(times.start), flow.seconds[0].first.time if flow.seconds else scene.now
        for y in range(lines, lines + totals):
            sheet.write(0, y, " " * scene.width, look.style("text", "panel"))
            sheet.write(scene.axis_x + 1, y, _TOTALS[y - lines].rjust(scene.label_width), look.style("muted", "panel"))
        for slot, time in enumerate(times):
            x, end = max(0, scene.axis_x - (len(times) - slot) * _PITCH), time + scene.seconds
            is_partial = overlaps(gaps, time, end) or time < begins < end
            if bar := bars.get(time):
                cumulative += bar.delta
                _draw_bar(sheet, x, bar, band, most)
                figures = [(signed(bar.delta), sign_role(bar.delta)), (formats.compact(bar.volume), "text")]
                for y, (text, colour) in enumerate([*figures, (signed(cumulative), "muted")][:totals], lines):
                    sheet.write(x + 1, y, text.rjust(2 * _NUMBER + 3), look.style(colour, "panel"))
            elif is_partial:
                for y in range(lines):
                    sheet.write(x + 1, y, "╱" * (_PITCH - 3), look.style("grid"))
            label = formats.clock(time, look.zone, "%H:%M:%S" if scene.seconds < 60 else "%H:%M")
            label = label.rjust(2 * _NUMBER + 3) + "*" * is_partial
            sheet.write(x + 1, lines + totals, label, look.style("warning" if is_partial else "muted"))
        _draw_axis(sheet, scene, band, lines + totals)

    def _fit(self, scene: FlowScene, seconds: list[Bar], lines: int) -> Band:
        step = scene.flow.step or scene.unit
        prices = [edge(bar.levels) * step for bar in seconds for edge in (min, max)]
        prices = prices or [scene.store.last_price or step]
        return self.view.fit(min(prices), max(prices), prices[-1], scene.unit, lines, 1)


def _draw_bar(sheet: Sheet, x: int, bar: Bar, band: Band, most: Decimal) -> None:
    """A slim candle, and beside it each side's volume on a ground that deepens with it."""
    look, control = sheet.look, bar.point_of_control
    body = sorted(int(trade.price // band.step) for trade in (bar.first, bar.last))
    candle = look.style("up" if bar.last.price >= bar.first.price else "down")
    for bucket in range(min(band.top, max(bar.levels)), max(band.buckets[-1], min(bar.levels)) - 1, -1):
        y = band.top - bucket
        sheet.put(x, y, "┃" if body[0] <= bucket <= body[1] else "│", candle)
        if (volume := bar.levels.get(bucket)) is None:
            continue
        is_control = bucket == control
        if not (volume.sold or volume.bought):
            sheet.write(x + 1, y, _number(volume.total).center(2 * _NUMBER + 3), look.style(bold=is_control))
        else:
            sides = (
                (volume.sold, "down_bar", f"{_number(volume.sold):>{_NUMBER}} ", 1),
                (volume.bought, "up_bar", f" {_number(volume.bought):<{_NUMBER}}", _NUMBER + 3),
            )
            for size, colour, text, start in sides:
                ground = (
                    look.blend("background", colour, 0.15 + float(size / most) ** 0.6)
                    if size and look.tints
                    else "background"
                )
                sheet.write(x + start, y, text, look.style("text" if size else "muted", ground, bold=is_control))
            sheet.put(x + _NUMBER + 2, y, "×", look.style("accent" if is_control else "muted"))
        if is_control:
            sheet.put(x + 2 * _NUMBER + 4, y, "◂", look.style("accent", bold=True))


def _number(volume: Decimal) -> str:
    """In five cells, so a small fraction gives up its leading zero."""
    texts = [formats.compact(volume, figures) for figures in (3, 2, 1)]
    forms = (*texts[:2], *(text.removeprefix("0") for text in texts[1:]), f"{volume:.0e}")
    return next((form for form in forms if len(form) <= _NUMBER), "…")


def _draw_axis(sheet: Sheet, scene: FlowScene, band: Band, time_line: int) -> None:
    look, muted = scene.look, scene.look.style("muted")
    for y, bucket in enumerate(band.buckets):
        if bucket >= 0:
            text = formats.price(bucket * band.step, scene.market, scene.label_width)
            sheet.write(scene.axis_x + 1, y, text.rjust(scene.label_width), muted)
    if last := scene.store.tape.last:
        text = formats.price(last.price, scene.market, scene.label_width)
        draw_tag(
            sheet, scene.axis_x, band.top - int(last.price // band.step), band.lines, text, look.style(reverse=True)
        )
    sheet.write(scene.axis_x + 1, time_line, formats.zone_label(scene.now, look.zone).rjust(scene.label_width), muted)
