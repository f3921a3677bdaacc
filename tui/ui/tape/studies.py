"""What stands beside the tape on a wide terminal: buy and sell pressure, large trades and the user's fills."""

from tui.model.numbers import ZERO
from tui.model.status import Health
from tui.stores.prints import Filter
from tui.ui import formats
from tui.ui.ladder.own import nothing_own
from tui.ui.ladder.summary import add_balance
from tui.ui.row import Row
from tui.ui.scales import Scale, digits_below
from tui.ui.tape.pane import TapePane, TradesPane, span_label

SPANS = (10, 60, 300, 900)
_CELLS = 9


class PressurePane(TradesPane, can_focus=False):
    TITLE = "Pressure"
    SHOWS_NOTE = False

    _scale: Scale | None = None

    def subtitle(self, row: Row) -> None:
        row.add(f"in {self.desk.definition.base}", "muted")

    def empty(self) -> str | None:
        return None if self.desk.market.tape.trades else "No trades yet."

    def revision(self) -> object:
        return self.desk.market.tape.version, int(self.desk.now())

    def rows(self, width: int, height: int) -> list[Row]:
        look, prints, now = self.look, self.prints(), int(self.desk.now())
        pressures = [prints.pressure(now - seconds) for seconds in SPANS]
        self._scale = self._scale or Scale()
        top = self._scale.fit(max(pressures[-1].bought, pressures[-1].sold, ZERO))
        digits = digits_below(top, self.desk.definition.step, _CELLS - 2, figures=4)
        rows = [Row(look, width).gap(5)]
        for heading in ("bought", "sold", "net"):
            rows[0].right(heading, _CELLS, "muted")
        for seconds, pressure in zip(SPANS, pressures, strict=True):
            row = Row(look, width).right(span_label(seconds, pressure), 5, "muted")
            rows.append(row)
            if (part := pressure.buy_share) is None:
                row.right(formats.DASH, _CELLS, "muted").right(formats.DASH, _CELLS, "muted")
                continue
            net = pressure.bought - pressure.sold
            sign, colour = ("+", "up") if net > 0 else ("-", "down") if net else ("", "muted")
            row.right(digits.text(pressure.bought), _CELLS).right(digits.text(pressure.sold), _CELLS)
            row.right(sign + digits.text(abs(net)), _CELLS, colour).gap(2)
            add_balance(row, part, ("▲", "▼"), ("up", "down"), row.room - 1)
        if not pressures[-1].whole:
            rows.append(Row(look, width).add("   < the tape holds only part of this time", "muted"))
        return rows


class LargeTradesPane(TapePane):
    TITLE = "Large trades"
    SHOWS_NOTE = False
    IS_MAIN = False

    def filter(self) -> Filter:
        return super().filter()._replace(minimum=None, large_only=True)

    def empty(self) -> str | None:
        return None if self.prints().lines else "No recent trade stands out by its size."

    def note(self) -> str:
        market, large = self.desk.definition, self.prints().large
        return f"from {formats.compact(large)} {market.base}" if large else ""


class OwnFillsPane(TapePane):
    TITLE = "My fills"
    CHANNEL = None
    IS_MAIN = False

    def health(self) -> Health:
        return self.desk.account.health

    def updated(self) -> None:
        return None

    def lists_fills(self) -> bool:
        return True

    def empty(self) -> str | None:
        return None if self.fills() else nothing_own(self.desk, "fills")
