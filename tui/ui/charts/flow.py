"""The flow screen's pane: a liquidity heatmap over cumulative volume delta, or a footprint chart."""

from decimal import Decimal

from tui.model.footprint import merged
from tui.model.round_steps import common_multiple
from tui.model.status import Health
from tui.model.times import rfc3339
from tui.ui import formats
from tui.ui.charts.flow_view import FlowScene
from tui.ui.charts.footprint import Footprint
from tui.ui.charts.heatmap import Heatmap
from tui.ui.charts.sheet import Sheet
from tui.ui.desk import has_market_data
from tui.ui.row import Row
from tui.ui.widgets.pane import Pane

_LEAST_LABEL_WIDTH = 7
_STRIDES = 8
_SAMPLE_IS_LATE = 1.5
_MOST_CLOCK_ERROR = 300


class FlowPane(Pane):
    TITLE = "Flow"
    CHANNEL = "book"

    def __init__(self) -> None:
        super().__init__(id="flow")
        self._subject: object = None
        self._charts = (Heatmap(), Footprint())
        self._shows_footprint = False
        self._size_drawn = (1, 1)

    @property
    def chart(self) -> Heatmap | Footprint:
        if self._subject != (subject := (self.desk.key, self.desk.market.flow.step)):
            self._subject, self._charts = subject, (Heatmap(), Footprint())
        return self._charts[self._shows_footprint]

    def revision(self) -> object:
        """Every cell moves with each column, so it is drawn with each sample of the book and not for each trade."""
        flow, view, now = self.desk.market.flow, self.chart.view, self.desk.now()
        sampled = flow.spans[-1].end if flow.spans else 0.0
        data = (sampled if 0 <= now - sampled < _SAMPLE_IS_LATE else int(now), flow.step, flow.history_version)
        return data, self._shows_footprint, view.seconds, view.end, view.step, view.centre

    def health(self) -> Health | None:
        desk = self.desk
        if self._shows_footprint and has_market_data(desk.key):
            return desk.unresolved or desk.market.health_of("trades")
        return super().health()

    def empty(self) -> str | None:
        flow = self.desk.market.flow
        if self._shows_footprint:
            return None if flow.seconds else "No trades yet. Each bar will show what was sold and bought at each price."
        return (
            None if flow.step else "The heatmap builds from when the market was opened. It has no orders or trades yet."
        )

    def subtitle(self, row: Row) -> None:
        chart = self.chart
        other = self._charts[not self._shows_footprint]
        row.add(chart.TITLE, "accent").add(
            f" ({self.terminal.keymap.label('toggle_footprint')} {other.TITLE})", "muted"
        )
        row.gap(2)
        if chart.view.band and self.empty() is None:
            scene = self._scene()
            step = formats.price(chart.view.band.step, scene.market)
            row.add(f"{formats.age(scene.seconds).replace('h00m', 'h')} by {step}", "text").gap(2)
            if chart.view.end is not None:
                row.add(f"◂ past ({self.terminal.keymap.label('recentre')})", "warning").gap(2)
            chart.legend(row, scene)

    def rows(self, width: int, height: int) -> list[Row]:
        self._size_drawn = (width, height)
        sheet = Sheet(self.look, width, height)
        self.chart.draw(sheet, self._scene())
        return sheet.rows()

    def table(self) -> tuple[list[str], list[list[object]]]:
        """Every trade that is held, by the time and the price grouping on screen."""
        headings, flow, band = (
            ["time", "price", "sold", "bought", "side_unknown"],
            self.desk.market.flow,
            self.chart.view.band,
        )
        if band is None or not flow.seconds:
            return headings, []
        scene = self._scene()
        return headings, [
            [rfc3339(bar.time), bucket * band.step, *volume]
            for bar in merged(flow.seconds, scene.seconds, scene.factor(band)).values()
            for bucket, volume in sorted(bar.levels.items())
        ]

    def do_toggle_footprint(self) -> None:
        self._shows_footprint = not self._shows_footprint

    def do_next_duration(self) -> None:
        self._step_duration(1)

    def do_previous_duration(self) -> None:
        self._step_duration(-1)

    def do_left(self) -> None:
        self._pan(-1, _STRIDES)

    def do_right(self) -> None:
        self._pan(1, _STRIDES)

    def do_page_up(self) -> None:
        self._pan(-1, 1)

    def do_page_down(self) -> None:
        self._pan(1, 1)

    def do_up(self) -> None:
        self.chart.view.scroll(1)

    def do_down(self) -> None:
        self.chart.view.scroll(-1)

    def do_zoom_in(self) -> None:
        self.chart.view.regroup(False, self._unit())

    def do_zoom_out(self) -> None:
        self.chart.view.regroup(True, self._unit())

    def do_recentre(self) -> None:
        view = self.chart.view
        view.end = view.step = view.centre = view.band = None
        self.desk.changed()

    def _step_duration(self, step: int) -> None:
        durations = self.chart.DURATIONS
        self.chart.view.seconds = durations[(durations.index(self._seconds()) + step) % len(durations)]

    def _pan(self, sign: int, strides: int) -> None:
        scene = self._scene()
        flow, slots = scene.flow, self.chart.slots(scene)
        starts = [bar.time for bar in flow.seconds[:1]] + [span.start + flow.clock_offset for span in flow.spans[:1]]
        limit = min(scene.end, int(min(starts, default=scene.now)) + (slots // 2 + 1) * scene.seconds)
        end = max(limit, scene.end + sign * max(1, slots // strides) * scene.seconds)
        self.chart.view.end = end if end <= scene.now else None

    def _seconds(self) -> int:
        """Chosen once, when the history has come."""
        chart, flow = self.chart, self.desk.market.flow
        if chart.view.seconds is None and flow.history_version and flow.seconds:
            chart.view.seconds = chart.usual_seconds(self.desk.now() - flow.seconds[0].time)
        return chart.view.seconds or chart.usual_seconds(0)

    def _unit(self) -> Decimal:
        """The finest grouping that is whole in both the store's buckets and the market's ticks."""
        step, tick = self.desk.market.flow.step or Decimal(1), self.desk.definition.tick
        return common_multiple(step, tick or step)

    def _scene(self) -> FlowScene:
        desk, seconds, (width, height) = self.desk, self._seconds(), self._size_drawn
        store, market, chosen_end = desk.market, desk.definition, self.chart.view.end
        now = desk.now() + store.flow.clock_offset
        # Until a live trade has shown how far the clocks differ, backfilled ones can seem to lie ahead.
        now = max([now, *(bar.time for bar in store.flow.traded_between(now, now + _MOST_CLOCK_ERROR))])
        label = formats.price(store.last_price or store.book.bids.best or store.book.asks.best, market)
        label_width = min(max(len(label), _LEAST_LABEL_WIDTH), width // 2)
        end = (int(now if chosen_end is None else min(now, chosen_end - 1)) // seconds + 1) * seconds
        return FlowScene(self.look, market, store, width, height, label_width, seconds, end, now, self._unit())
