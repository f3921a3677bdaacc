"""Resting size by price and time, with the best prices traced and the trades marked."""

from decimal import Decimal
from math import ceil, floor

from tui.model.footprint import Bar, Volume, merged
from tui.model.liquidity import Liquidity
from tui.model.numbers import ZERO
from tui.model.round_steps import steady_ceiling
from tui.stores.flow import LONGEST_SILENCE
from tui.ui import formats
from tui.ui.charts.curve import Curve
from tui.ui.charts.delta_line import DeltaLine
from tui.ui.charts.flow_view import Band, FlowScene, FlowView
from tui.ui.charts.heat_ramp import LEVELS, heat_ramp
from tui.ui.charts.price_axis import draw_tag
from tui.ui.charts.sheet import Sheet
from tui.ui.charts.time_axis import draw_times
from tui.ui.glyphs import SHADES
from tui.ui.look import Look
from tui.ui.row import Row, wrap

_UNKNOWN, _EMPTY = -2, -1
_NEAR_BUCKETS = 6
_BRIGHTEST_SHARE = 0.98
_LARGE_TRADE = Decimal("0.3")
_LEAST_FOR_DELTA = 12

Columns = dict[int, Liquidity | None]
"""By column, from when the market was opened. None is a gap."""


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
                row.add(*(("■", heat_ramp(row.look)[level]) if row.look.tints else (_shade(level), "text")))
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
            _draw_column(sheet, x, levels.get(x), band)
        if newest := columns.get(len(times) - 1):
            self._draw_book(sheet, scene, len(times), band, newest, levels[len(times) - 1])
        _draw_best(sheet, columns, levels, band)
        _draw_trades(sheet, scene, times, bars, levels, band)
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
        return self.view.fit(min(prices), max(prices), focus, scene.unit, lines, 2 if scene.look.tints else 1)

    def _levels(self, columns: Columns, band: Band, factor: int) -> dict[int, list[int]]:
        """Each bucket's place on the ramp, top first. What was worked out for the last frame is used again."""
        keys = [(book, factor) for book in columns.values() if book]
        self._grouped = {key: self._grouped.get(key) or key[0].grouped(factor) for key in keys}
        buckets, recent = band.buckets, list(self._grouped.values())[:: -max(1, len(self._grouped) // 16)]
        if sizes := sorted(size for sizes in recent for bucket, size in sizes.items() if bucket in buckets):
            high = Decimal(f"{sizes[int(len(sizes) * _BRIGHTEST_SHARE)]:.3g}")
            if not self._ceiling / 2 <= high <= self._ceiling * 3 / 2:
                self._ceiling = steady_ceiling(high, ZERO)
        scale, shaded = (LEVELS - 1) / (float(self._ceiling) or 1.0), {}
        for (book, _), totals in self._grouped.items():
            key = (book, band, self._ceiling)
            shaded[key] = self._shaded.get(key) or [
                _UNKNOWN if not book.knows(bucket, factor)
                else min(LEVELS - 1, int(totals[bucket] * scale + 0.8)) if bucket in totals
                else _EMPTY
                for bucket in buckets
            ]  # fmt: skip
        self._shaded = shaded
        return {x: shaded[book, band, self._ceiling] for x, book in columns.items() if book}

    def _draw_book(
        self, sheet: Sheet, scene: FlowScene, left: int, band: Band, book: Liquidity, levels: list[int]
    ) -> None:
        """Bars of size, bids below and asks above."""
        look, factor, room = scene.look, scene.factor(band), scene.axis_x - left - 1
        totals, scale = self._grouped[book, factor], room / (float(self._ceiling) or 1.0)
        highest_bid = book.bids.buckets[0] // factor if book.bids.buckets else -1
        bars = [
            (ceil(totals[bucket] * scale) if level >= 0 else 0, "bid" if bucket <= highest_bid else "ask")
            for bucket, level in zip(band.buckets, levels, strict=True)
        ]
        for y in range(band.lines):
            sheet.put(left, y, "▏" if look.tints else "│", look.style("grid"))
            for x in range(room):
                halves = [
                    f"{side}_bar" if length > x else None
                    for length, side in bars[y * band.per_line : (y + 1) * band.per_line]
                ]
                if any(halves):
                    _put_halves(sheet, left + 1 + x, y, halves[0], halves[-1], "━")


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


def _shade(level: int) -> str:
    return SHADES[1 + level * (len(SHADES) - 1) // LEVELS]


def _colour(look: Look, level: int) -> str | None:
    return heat_ramp(look)[level] if level >= 0 else None


def _put_halves(sheet: Sheet, x: int, y: int, upper: str | None, lower: str | None, plain: str) -> None:
    look = sheet.look
    if not look.tints:
        sheet.put(x, y, plain, look.style(upper or "text"))
    elif upper == lower or look.ascii_only:
        sheet.put(x, y, " ", look.style("text", upper or lower or "background"))
    else:
        sheet.put(x, y, "▀" if upper else "▄", look.style(upper or lower or "text", (upper and lower) or "background"))


def _draw_column(sheet: Sheet, x: int, levels: list[int] | None, band: Band) -> None:
    look = sheet.look
    faint = look.style("grid")
    for y in range(band.lines):
        if levels is None:
            sheet.put(x, y, "╱", faint)
            continue
        upper, lower = levels[y * band.per_line], levels[(y + 1) * band.per_line - 1]
        if upper < 0 and lower < 0:
            if _UNKNOWN in (upper, lower):
                sheet.put(x, y, look.glyph("·", "?"), faint)
        elif look.tints:
            _put_halves(sheet, x, y, _colour(look, upper), _colour(look, lower), " ")
        else:
            sheet.put(x, y, _shade(upper), look.style(look.heat(upper / (LEVELS - 1))))


def _ground(look: Look, levels: list[int] | None, y: int) -> str:
    """What to draw a glyph on: the cooler half of its cell, and never one so bright as to hide it."""
    return (levels and look.tints and _colour(look, min(*levels[2 * y : 2 * y + 2], LEVELS // 4))) or "background"


def _draw_best(sheet: Sheet, columns: Columns, levels: dict[int, list[int]], band: Band) -> None:
    look, glyphs = sheet.look, dict[tuple[int, int], str]()
    for side, name in (("bid", "bids"), ("ask", "asks")):
        curve, before = Curve(len(columns) + min(columns, default=0), band.lines), None
        for x, book in columns.items():
            best = getattr(book, name).best if book else None
            y = None if best is None else band.y(best)
            if y is not None:
                curve.join((x, y if before is None else before), (x + 0.5, y))
            before = y
        for x, line, glyph in curve.cells(look.ascii_only):
            shared = (x, line) in glyphs
            glyphs[x, line] = chr(ord(glyph) | ord(glyphs[x, line])) if shared and not look.ascii_only else glyph
            sheet.put(
                x, line, glyphs[x, line], look.style("text" if shared else side, _ground(look, levels.get(x), line))
            )


def _draw_trades(
    sheet: Sheet, scene: FlowScene, times: range, bars: dict[int, Bar], levels: dict[int, list[int]], band: Band
) -> None:
    look, step, cells = scene.look, scene.flow.step or scene.unit, dict[tuple[int, int], Volume]()
    for time, bar in bars.items():
        for bucket, volume in bar.levels.items():
            if 0 <= (y := floor(band.y(bucket * step))) < band.lines:
                cell = (times.index(time), y)
                cells[cell] = volume.plus(cells.get(cell, Volume()))
    large = max((volume.total for volume in cells.values()), default=ZERO) * _LARGE_TRADE
    for (x, y), volume in cells.items():
        glyphs, colour = ("▴▲", "up") if volume.delta > 0 else ("▾▼", "down") if volume.delta else ("•◆", "text")
        sheet.put(x, y, glyphs[volume.total >= large], look.style(colour, _ground(look, levels.get(x), y)))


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
