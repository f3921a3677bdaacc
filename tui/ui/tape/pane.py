"""The trades of the market on screen, newest first."""

from bisect import bisect_left
from collections.abc import Sequence
from typing import ClassVar

from tui.model.account import Fill
from tui.model.market_data import Channel, Trade
from tui.model.numbers import ZERO
from tui.model.prints import Print, to_prints
from tui.model.times import rfc3339
from tui.stores.prints import Filter, Pressure, PrintList
from tui.ui import choices, formats, privacy, trust
from tui.ui.desk import has_market_data
from tui.ui.ladder.own import nothing_own
from tui.ui.ladder.summary import add_balance
from tui.ui.row import Row, note_rows
from tui.ui.scales import FOR_BARS, FOR_DIGITS, Scale, with_seen_digits
from tui.ui.tape.rows import PrintPainter, Setting, plan_columns
from tui.ui.widgets.pane import Pane

MERGE = "tape_merge"
_NO_FILLS: list[Fill] = []
_PRESSURE_SECONDS = 60
_LEAST_FOR_PRESSURE = 6
_LEAST_FOR_HEADINGS = 14


def span_label(seconds: int, pressure: Pressure) -> str:
    """`1m`, or `<1m` if the tape holds only part of that time."""
    return ("" if pressure.whole else "<") + formats.age(seconds)


class TradesPane(Pane):
    """Anything drawn from the trades of the market on screen."""

    CHANNEL: ClassVar[Channel | None] = "trades"
    SHOWS_OWN = True

    def __init__(self, id: str | None = None, classes: str | None = None) -> None:
        super().__init__(id=id, classes=classes)
        self._prints = PrintList()
        self._fills: tuple[object, list[Fill]] = (None, [])

    def filter(self) -> Filter:
        return Filter(self.desk.state.get(MERGE, True))

    def prints(self) -> PrintList:
        """A mark on a public trade would give the size of a hidden fill away."""
        fills = _NO_FILLS if privacy.is_hidden(self.desk) else self.fills()
        self._prints.follow(self.desk.market.tape, fills, self.filter())
        return self._prints

    def fills(self) -> list[Fill]:
        account, key = self.desk.account, self.desk.key
        if self._fills[0] != (state := (key, account.version)):
            self._fills = state, [fill for fill in account.fills if fill.market == key]
        return self._fills[1]


class TapePane(TradesPane):
    TITLE = "Tape"
    IS_MAIN = True
    """Whether it marks large trades and shows the pressure."""

    def __init__(self, id: str | None = None, classes: str | None = None) -> None:
        super().__init__(id=id, classes=classes)
        self._anchor: tuple[str, Print] | None = None
        """The market and the line at the top, while scrolled back."""
        self._page = 1
        self._scales = Scale(FOR_DIGITS if self.IS_MAIN else FOR_BARS), Scale()
        self._painter: PrintPainter | None = None
        self._own_lines: tuple[list[Fill], list[Print]] = ([], [])

    def updated(self) -> float | None:
        return trade.time if (trade := self.desk.market.tape.last) else None

    def filter(self) -> Filter:
        return Filter(super().filter().merge, choices.TAPE_MINIMUM.get(self.desk))

    def lists_fills(self) -> bool:
        """Whether the lines are the user's own fills, not the market's trades."""
        return not has_market_data(self.desk.key)

    def without_market_data(self) -> str | None:
        return None if self.fills() else trust.no_market_data(self.desk, nothing_own(self.desk, "fills"))

    def empty(self) -> str | None:
        if self._lines_held():
            return None
        if self.desk.market.tape.trades and (minimum := self.filter().minimum):
            size, key = choices.amount_label(minimum, self.desk.definition), self.terminal.keymap.label("tape_minimum")
            return f"No recent trade reaches {size}. Press {key} to change the minimum."
        return "No trades yet. They show here as they happen."

    def subtitle(self, row: Row) -> None:
        filter, lines = self.filter(), self._lines_held()
        if filter.minimum and not self.lists_fills():
            row.add(f"≥ {choices.amount_label(filter.minimum, self.desk.definition)}  ", "accent")
        if newer := len(lines) - 1 - self._top(lines):
            hint = f"↑ {newer} newer, {self.terminal.keymap.label('recentre')} returns"
            row.add(hint if len(hint) <= row.room else f"↑{newer}", "warning")
        elif not self.lists_fills() and len(note := self.note()) < row.room:
            row.add(note, "muted")

    def note(self) -> str:
        return "sweeps merged" if self.filter().merge else "every trade"

    def revision(self) -> object:
        account = self.desk.account
        return self.desk.market.tape.version, account.version, account.health, self._anchor, int(self.desk.now())

    def rows(self, width: int, height: int) -> list[Row]:
        desk, lines = self.desk, self._lines_held()
        above = (
            [] if has_market_data(desk.key) else note_rows(desk.look, trust.no_market_data(desk, "Your fills:"), width)
        )
        below = [self._pressure(width)] if self.IS_MAIN and height >= _LEAST_FOR_PRESSURE and not above else []
        headed = height >= _LEAST_FOR_HEADINGS
        self._page = max(1, height - len(above) - len(below) - headed)
        top = self._top(lines)
        shown = lines[max(0, top + 1 - self._page) : top + 1][::-1]
        painter = self._painter_for(shown, width)
        rows = [*above, *([painter.headings()] if headed else []), *map(painter.row, shown)]
        return rows + [Row(self.look, width)] * (height - len(rows) - len(below)) + below

    def table(self) -> tuple[list[str], list[list[object]]]:
        rows: list[list[object]] = [
            [rfc3339(line.time), None, None, None, None, None, "gap after this time"]
            if line.hole_after
            else [
                rfc3339(line.time),
                line.side,
                line.price,
                line.quantity,
                line.value,
                str(line.trades),
                "mine" * line.mine,
            ]
            for line in reversed(self._lines_held())
        ]
        return ["time", "side", "price", "quantity", "value", "trades", "note"], rows

    def do_up(self) -> None:
        self._scroll_back(-1)

    def do_down(self) -> None:
        self._scroll_back(1)

    def do_page_up(self) -> None:
        self._scroll_back(-self._page)

    def do_page_down(self) -> None:
        self._scroll_back(self._page)

    def do_recentre(self) -> None:
        self._anchor = None

    def do_tape_minimum(self) -> None:
        self.app.push_screen(choices.TAPE_MINIMUM.prompt(self.desk))

    def do_tape_merge(self) -> None:
        choices.toggle(self.desk, MERGE, True)

    def _lines_held(self) -> Sequence[Print]:
        if not self.lists_fills():
            return self.prints().lines
        if self._own_lines[0] is not (fills := self.fills()):
            trades = [Trade(fill.id, fill.time, fill.price, fill.quantity, fill.side) for fill in fills]
            self._own_lines = fills, list(to_prints(trades, (), {trade.id for trade in trades}, merge=False))
        return self._own_lines[1]

    def _top(self, lines: Sequence[Print]) -> int:
        """The index of the line at the top. If that line has gone, the nearest in time stands in."""
        newest = len(lines) - 1
        if self._anchor is None or self._anchor[0] != self.desk.key:
            self._anchor = None
            return newest
        anchor = self._anchor[1]
        index = start = bisect_left(lines, anchor.time, key=lambda line: line.time)
        while index <= newest and lines[index].time == anchor.time:
            if (lines[index].first.id, lines[index].hole_after) == (anchor.first.id, anchor.hole_after):
                return index
            index += 1
        return min(newest, max(start, self._page - 1))

    def _scroll_back(self, rows: int) -> None:
        lines = self._lines_held()
        top = max(self._top(lines) - rows, self._page - 1)
        self._anchor = (self.desk.key, lines[top]) if top < len(lines) - 1 else None
        # After the wheel too, the key that returns must reach this pane.
        self.take_focus()

    def _painter_for(self, shown: Sequence[Print], width: int) -> PrintPainter:
        desk = self.desk
        market = with_seen_digits(desk.definition, (line.price for line in shown), (line.quantity for line in shown))
        large = self._prints.large if self.IS_MAIN and not self.lists_fills() else None
        size_top = self._scales[0].fit(max([line.quantity for line in shown], default=ZERO))
        highest = max([line.price for line in shown], default=ZERO)
        value_top = self._scales[1].fit(size_top * highest)
        columns = plan_columns(width, len(formats.price(highest, market, 14)))
        own_look = trust.look_for(desk, desk.account.health)
        hidden = self.lists_fills() and privacy.is_hidden(desk)
        setting = Setting(
            width, columns, market, self.look, own_look, size_top, value_top, large, hidden, desk.now() // 600 * 600
        )
        if self._painter is None or self._painter.setting != setting:
            self._painter = PrintPainter(setting)
        return self._painter

    def _pressure(self, width: int) -> Row:
        pressure = self._prints.pressure(int(self.desk.now()) - _PRESSURE_SECONDS)
        row = Row(self.look, width).add(f" {span_label(_PRESSURE_SECONDS, pressure)} ", "muted")
        if (part := pressure.buy_share) is None:
            return row.add("no trades" if pressure.whole else "none seen", "muted")
        return add_balance(row, part, ("buy", "sell") if width >= 32 else ("▲", "▼"), ("up", "down"), row.room - 1)
