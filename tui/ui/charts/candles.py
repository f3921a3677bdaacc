"""The candle chart's pane: its keys, its title, and the history that it asks for."""

from decimal import Decimal
from typing import TYPE_CHECKING

from textual import events

from tui.model.indicators import EMA_PERIOD, Ema, Vwap, anchor_for, period_start
from tui.model.market import Want
from tui.model.market_data import Candle
from tui.model.times import interval_seconds, rfc3339
from tui.stores.candles import CandleStore
from tui.ui import formats, privacy, trust
from tui.ui.actions.recording import is_replay
from tui.ui.charts.candle_figures import Figure, add_figures, candle_figures, fill_figures
from tui.ui.charts.candle_lines import Indicator
from tui.ui.charts.candle_view import PITCHES, CandleView, Window
from tui.ui.charts.own_marks import OwnMarks
from tui.ui.desk import has_market_data
from tui.ui.row import Row
from tui.ui.widgets.pane import Pane

if TYPE_CHECKING:
    from tui.ui.charts.candle_chart import CandleChart

_LEAST_FOR_FIGURES = 6
_ROOM_FOR_INTERVALS = 110
_STRIDES = 8
"""Presses of an arrow to cross the chart."""


class CandlesPane(Pane):
    TITLE = "Candles"
    CHANNEL = "candles"
    SHOWS_OWN = True

    def __init__(self, id: str | None = None, classes: str | None = None) -> None:
        super().__init__(id=id, classes=classes)
        self.view = CandleView()
        self._subject = ("", "")
        self._chart: CandleChart | None = None
        self._indicator_by_name: dict[str, Indicator] = {}
        self._marks: tuple[object, OwnMarks] = (None, OwnMarks())
        self._label_width = 0
        self._plot_width = 1

    @property
    def series(self) -> CandleStore:
        return CandleStore() if self.desk.unresolved else self.desk.market.candles(self.desk.interval)

    @property
    def seconds(self) -> int:
        return interval_seconds(self.desk.interval)

    def revision(self) -> object:
        if self.desk.unresolved:
            return None
        view, series = self.view, self.series
        moving = (self._forming(), self._last_price(), self.desk.now() // self.seconds) if series.candles else None
        return series.version, moving, view.pitch, view.last, view.crosshair, self._own_marks()

    def without_market_data(self) -> None:
        return None

    def empty(self) -> str | None:
        desk = self.desk
        if not has_market_data(desk.key):
            marks = self._own_marks()
            return (
                None
                if marks.fills or marks.positions
                else trust.no_market_data(desk, "You have no fills in this symbol.")
            )
        if self.series.candles:
            return None
        key = self.terminal.keymap.label("next_interval")
        if is_replay(self.desk):
            recorded = [interval for interval, series in desk.market.series.items() if series.candles]
            others = f"So far it has {', '.join(recorded)}: press {key}." if recorded else "It has no others so far."
            return f"A replay has only what was recorded, and there are no {desk.interval} candles. {others}"
        if self.series.loaded:
            return f"No {desk.interval} candles: nothing has traded. Press {key} for a longer interval."
        return f"Loading {desk.interval} candles…"

    def subtitle(self, row: Row) -> None:
        desk = self.desk
        if desk.unresolved or not has_market_data(desk.key):
            return
        for interval in desk.intervals if row.room >= _ROOM_FOR_INTERVALS else [desk.interval]:
            chosen = row.look.style("accent", "panel", bold=True, underline=not row.look.tints)
            row.add(interval, chosen if interval == desk.interval else "muted").gap()
        if self.series.candles:
            add_figures(row.gap(), self._title_figures())

    def rows(self, width: int, height: int) -> list[Row]:
        # The first frame has no candles, so it need not wait for these.
        from tui.ui.charts.candle_chart import CandleChart
        from tui.ui.charts.candle_scene import Scene
        from tui.ui.charts.fill_chart import fill_chart

        desk, series, look, market = self.desk, self.series, self.look, self.desk.definition
        if not has_market_data(desk.key):
            note = trust.no_market_data(desk, "These are your own fills, with no candles.")
            return fill_chart(look, width, height, note, self._own_marks(), market, desk.now())
        self._follow_desk()
        newest, last = self._forming(), self._last_price()
        self._label_width = max(self._label_width, len(formats.price(max(last, newest.high), market)))
        self._plot_width = max(1, width - min(self._label_width + 2, width // 2))
        window, pointed = self._window(), self._pointed()
        if pointed.time == newest.time:
            pointed = newest
        self._ask_for_history(window)
        figures = [candle_figures(look, width, pointed, market)] if height >= _LEAST_FOR_FIGURES else []
        scene = Scene(
            look, market, width, height - len(figures), window, series.settled_version,
            self._indicators(), self._own_marks(), self._edge_note(),
        )  # fmt: skip
        crosshair = pointed if self.view.crosshair is not None and window.holds(pointed.time) else None
        self._chart = self._chart or CandleChart()
        return figures + self._chart.rows(scene, series, newest, last, crosshair)

    def table(self) -> tuple[list[str], list[list[object]]]:
        headings = ["time", "open", "high", "low", "close", "volume", "quote_volume"]
        return headings, [
            [rfc3339(candle.time), *(getattr(candle, name) for name in headings[1:])] for candle in self.series.candles
        ]

    def do_left(self) -> None:
        self._move(-1)

    def do_right(self) -> None:
        self._move(1)

    def do_page_up(self) -> None:
        self._move(-1, page=True)

    def do_page_down(self) -> None:
        self._move(1, page=True)

    def do_zoom_in(self) -> None:
        self._zoom(1)

    def do_zoom_out(self) -> None:
        self._zoom(-1)

    do_up, do_down = do_zoom_in, do_zoom_out

    def do_recentre(self) -> None:
        self.view.last = self.view.crosshair = None

    def do_cancel(self) -> None:
        self.view.crosshair = None

    def do_crosshair(self) -> None:
        if self.view.crosshair is not None:
            self.view.crosshair = None
        elif self.series.candles:
            self.view.crosshair = self._pointed().time
            self.take_focus()

    def do_toggle_ema(self) -> None:
        self._toggle("ema")

    def do_toggle_vwap(self) -> None:
        self._toggle("vwap")

    def on_click(self, event: events.Click) -> None:
        x, y = self.body_offset(event)
        if y >= 0 and self.series.candles:
            self.view.crosshair = self._window().time_at(x)
            self.view.crosshair = self._pointed().time
            self.repaint()

    def _move(self, sign: int, page: bool = False) -> None:
        if self.series.candles:
            window = self._window()
            if self.view.crosshair is None:
                self.view.pan(sign * max(1, window.slots // (1 if page else _STRIDES)), window, self.series)
            else:
                self.view.move_crosshair(sign * (window.slots if page else 1), window, self.series)

    def _zoom(self, step: int) -> None:
        if self.series.candles:
            self.view.pitch = PITCHES[min(max(PITCHES.index(self._window().pitch) + step, 0), len(PITCHES) - 1)]
            self.view.keep_crosshair_in(self._window())
            self._chart = None

    def _toggle(self, name: str) -> None:
        self.desk.state.put(name, not self._is_on(name))
        self.desk.changed()

    def _is_on(self, name: str) -> bool:
        """VWAP starts off, as it needs history back to its anchor."""
        return bool(self.desk.state.get(name, name == "ema"))

    def _follow_desk(self) -> None:
        if self._subject != (subject := (self.desk.key, self.desk.interval)):
            self._subject, self._chart, self._label_width = subject, None, 0
            self.do_recentre()
            anchor = anchor_for(self.seconds)
            self._indicator_by_name = {
                "ema": Indicator(f"EMA {EMA_PERIOD}", "line1", Ema()),
                "vwap": Indicator(f"VWAP UTC {anchor}", "line2", Vwap(anchor)),
            }

    def _indicators(self) -> tuple[Indicator, ...]:
        return tuple(line for name, line in self._indicator_by_name.items() if self._is_on(name))

    def _window(self) -> Window:
        return self.view.window(self.series, self.seconds, self._plot_width, self.desk.now())

    def _pointed_index(self) -> int:
        """Under the crosshair, or else the newest in view."""
        time = self._window().last if self.view.crosshair is None else self.view.crosshair
        return max(0, self.series.index_at(time + 1) - 1)

    def _pointed(self) -> Candle:
        return self.series.candles[self._pointed_index()]

    def _forming(self) -> Candle:
        return self.desk.market.forming(self.desk.interval, self.desk.now())

    def _last_price(self) -> Decimal:
        """Trades come sooner than the candles that sum them up."""
        newest, trade = self.series.candles[-1], self.desk.market.tape.last
        is_fresh = trade and trade.time >= newest.time and self.desk.market.health_of("trades").live
        return trade.price if trade and is_fresh else newest.close

    def _own_marks(self) -> OwnMarks:
        account = self.desk.account
        if self._marks[0] != (source := (self.desk.key, account.version, account.health, self.desk.version)):
            marks = OwnMarks.of(account, self.desk.key, privacy.is_hidden(self.desk))
            self._marks = (source, self._marks[1] if marks == self._marks[1] else marks)
        return self._marks[1]

    def _title_figures(self) -> list[Figure]:
        series, market, index = self.series, self.desk.definition, self._pointed_index()
        figures: list[Figure] = []
        if self.view.crosshair is not None:
            time, marks = series.candles[index].time, self._own_marks()
            figures += fill_figures(marks, marks.between(time, time + self.seconds), market)
        if self._window().last < series.candles[-1].time:
            figures.append(("", f"◂ past ({self.terminal.keymap.label('recentre')})", "warning"))
        for line in self._indicators():
            state = line.at(series, index)
            text = formats.average(state.value, market)
            if isinstance(state, Vwap) and not state.whole:
                text = "lacks history" if series.exhausted or is_replay(self.desk) else "loading"
            figures.append((line.name, text, line.colour))
        return figures

    def _ask_for_history(self, window: Window) -> None:
        series, desk = self.series, self.desk
        needed = window.first - EMA_PERIOD * window.seconds
        if self._is_on("vwap"):
            needed = min(needed, period_start(max(0, window.first), anchor_for(window.seconds)))
        oldest = series.candles[0].time
        is_short = series.loaded and not series.exhausted and oldest > needed
        if not desk.frozen:
            desk.want("candles", {desk.key: Want(older=(desk.interval, oldest))} if is_short else {})

    def _edge_note(self) -> str:
        if is_replay(self.desk):
            return "nothing older recorded"
        if self.series.exhausted:
            return "no older candles"
        if self.desk.frozen or self.look.is_dimmed or self.desk.market.notes.get("candles"):
            return "older candles are not loaded"
        return "loading older candles…"
