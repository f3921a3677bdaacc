"""Resting size by price and time, with the best prices traced and the trades marked."""

from decimal import Decimal
from math import floor, sqrt

from tui.model.footprint import Bar, merged
from tui.model.liquidity import Liquidity
from tui.model.numbers import ZERO
from tui.model.round_steps import steady_ceiling
from tui.stores.flow import LONGEST_SILENCE
from tui.ui import formats
from tui.ui.charts.delta_line import DeltaLine
from tui.ui.charts.flow_view import Band, FlowScene, FlowView
from tui.ui.charts.heat_cells import (
    EMPTY,
    UNKNOWN,
    Columns,
    Levels,
    draw_best,
    draw_book,
    draw_column,
    draw_trades,
    shade,
)
from tui.ui.charts.heat_ramp import LEVELS, heat_ramp
from tui.ui.charts.price_axis import draw_tag
from tui.ui.charts.sheet import Sheet
from tui.ui.charts.time_axis import draw_times
from tui.ui.row import Row, wrap

_NEAR_BUCKETS = 6
_BRIGHTEST_SHARE = 0.98
_LEAST_WALL = 14
"""Times the middle size, so that an even book is not all bright."""
_LEAST_FOR_DELTA = 12


class Heatmap:
    TITLE = "heatmap"
    DURATIONS = (1, 2, 5, 15, 60)

    def __init__(self) -> None:
        self.view = FlowView()
        self._ceiling = ZERO
        self._delta = DeltaLine()
        self._grouped: dict[tuple[Liquidity, int], dict[int, float]] = {}
        self._shaded: dict[tuple[Liquidity, Band, Decimal], list[int]] = {}

    def usual_seconds(self, history: float) -> int:
        return self.DURATIONS[0]

    def slots(self, scene: FlowScene) -> int:
        """The rest, up to the axis, shows the book at the right edge."""
        return max(1, scene.axis_x - min(scene.axis_x // 10, 14))

    def legend(self, row: Row, scene: FlowScene) -> None:
        most = f" {formats.compact(self._ceiling, 2)}+ {scene.market.base}"
        if self._ceiling and row.room >= LEVELS + len(most) + 2:
            row.add("0 ", "muted")
            for level in range(LEVELS):
                row.add("■" if row.look.tints else shade(level), heat_ramp(row.look)[level])
            row.add(most, "muted").gap(2)
        if row.room >= 44:
            row.add("▲", "up").add(" buy ", "muted").add("▼", "down").add(
                " sell  ╱ no trusted book  · unknown", "muted"
            )

    def draw(self, sheet: Sheet, scene: FlowScene) -> None:
        times, flow = scene.times(self.slots(scene)), scene.flow
        lines = max(1, scene.height - 1 - (scene.height // 5 + 1) * (scene.height >= _LEAST_FOR_DELTA))
        columns = _columns(scene, times)
        bars = merged(flow.traded_between(times.start, times.stop), scene.seconds)
        band = self._fit(scene, columns, bars, lines)
        levels = self._levels(columns, band, scene.factor(band))
        for x in columns:
            draw_column(sheet, x, levels.get(x), band)
        if newest := columns.get(len(times) - 1):
            highest_bid = newest.bids.buckets[0] // scene.factor(band) if newest.bids.buckets else -1
            draw_book(sheet, range(len(times), scene.axis_x), band, levels[len(times) - 1], highest_bid)
        draw_best(sheet, columns, levels, band)
        draw_trades(sheet, times, bars, flow.step or scene.unit, levels, band)
        _draw_start(sheet, scene, min(columns, default=len(times)), lines)
        for y, price in band.labels():
            text = formats.price(price, scene.market, scene.label_width)
            sheet.write(scene.axis_x + 1, y, text.rjust(scene.label_width), scene.look.style("muted"))
        if last := scene.store.tape.last:
            text = formats.price(last.price, scene.market, scene.label_width)
            draw_tag(sheet, scene.axis_x, floor(band.y(last.price)), lines, text, scene.look.style(reverse=True))
        self._delta.draw(sheet, scene, range(lines, scene.height - 1), times, bars)
        places = list(enumerate(range(times.start - scene.seconds, times.stop, scene.seconds), -1))
        draw_times(sheet, max(lines, scene.height - 1), places, scene.axis_x)

    def _fit(self, scene: FlowScene, columns: Columns, bars: dict[int, Bar], lines: int) -> Band:
        step = scene.flow.step or scene.unit
        prices = [edge(bar.levels) * step for bar in bars.values() for edge in (min, max)]
        books = [book for book in columns.values() if book]
        prices += [best for book in books for best in (book.bids.best, book.asks.best) if best is not None]
        prices = prices or [scene.store.last_price or scene.store.book.mid or step]
        focus = prices[-1]
        for side in (books[-1].bids, books[-1].asks) if books else ():
            # A stray order far from a thin market must not flatten all the rest.
            near = (bucket * step for bucket in side.buckets[:_NEAR_BUCKETS])
            prices += [price for price in near if abs(price - focus) * 20 < focus]
        return self.view.fit(
            min(prices),
            max(prices),
            focus,
            scene.unit,
            lines,
            2 if scene.look.tints and not scene.look.ascii_only else 1,
        )

    def _levels(self, columns: Columns, band: Band, factor: int) -> Levels:
        """By the square root of size, so that small orders show beside walls. Last frame's work is used again."""
        keys = [(book, factor) for book in columns.values() if book]
        self._grouped = {key: self._grouped.get(key) or key[0].grouped(factor) for key in keys}
        buckets, recent = band.buckets, list(self._grouped.values())[:: -max(1, len(self._grouped) // 16)]
        if sizes := sorted(size for sizes in recent for bucket, size in sizes.items() if bucket in buckets):
            high = Decimal(
                f"{max(sizes[int(len(sizes) * _BRIGHTEST_SHARE)], sizes[len(sizes) // 2] * _LEAST_WALL):.3g}"
            )
            if not self._ceiling / 2 <= high <= self._ceiling * 2:
                self._ceiling = steady_ceiling(high, ZERO)
        scale, shaded = float(self._ceiling) or 1.0, {}
        for (book, _), totals in self._grouped.items():
            key = (book, band, self._ceiling)
            shaded[key] = self._shaded.get(key) or [
                UNKNOWN if not book.knows(bucket, factor)
                else min(LEVELS - 1, int(sqrt(totals[bucket] / scale) * (LEVELS - 1))) if bucket in totals
                else EMPTY
                for bucket in buckets
            ]  # fmt: skip
        self._shaded = shaded
        return {x: shaded[book, band, self._ceiling] for x, book in columns.items() if book}


def _columns(scene: FlowScene, times: range) -> Columns:
    flow, offset, columns = scene.flow, scene.flow.clock_offset, Columns()
    if not flow.spans:
        return columns
    newest, is_live = flow.spans[-1], scene.store.health.live
    for x, time in enumerate(times):
        start, end = time - offset, min(time + scene.seconds, scene.now + 0.001) - offset
        books = [span.liquidity for span in flow.spans_between(start, end)]
        if end > newest.end:
            books.append(newest.liquidity if is_live and end - newest.end <= LONGEST_SILENCE else None)
        if books:
            columns[x] = books[-1] if all(books) else None
    return columns


def _draw_start(sheet: Sheet, scene: FlowScene, room: int, lines: int) -> None:
    """In the room before the first column, where no trade is drawn."""
    spans = scene.flow.spans
    time = formats.clock(spans[0].start + scene.flow.clock_offset if spans else scene.now, scene.look.zone)
    note = wrap(f"The heatmap builds from when the market was opened, and begins at {time}.", room - 2)
    if len(note) > 3:
        return
    for top in range(lines - len(note) + 1):
        if not any(x < len(text) + 2 for y, text in enumerate(note, top) for x in sheet.lines[y]):
            for y, text in enumerate(note, top):
                sheet.write(1, y, text, scene.look.style("muted"))
            return
