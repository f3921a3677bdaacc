"""The order book as a ladder of prices, with what the user holds and what happened at each."""

from decimal import Decimal

from tui.model.ladder import Rung, listed_rungs, market_price
from tui.model.numbers import ZERO, ceil_to
from tui.ui import choices, formats, trust
from tui.ui.desk import has_market_data
from tui.ui.ladder import own as ladder_own
from tui.ui.ladder.body import LadderBody
from tui.ui.ladder.columns import add_headings, plan_columns
from tui.ui.ladder.own import OwnPrices
from tui.ui.ladder.summary import ticks_text
from tui.ui.ladder.window import SPREAD, AxisWindow, ListWindow
from tui.ui.row import Row, note_rows
from tui.ui.widgets.pane import Pane

AUTO_CENTRE = "ladder_auto_centre"
_LEAST_FOR_HEADINGS = 8
_LEAST_FOR_SUMMARY = 12


def _add_first_that_fits(row: Row, colour: str, *notes: str) -> None:
    row.add(next((f"  {note}" for note in notes if len(note) + 2 <= row.room), ""), colour)


class LadderPane(Pane):
    TITLE = "Ladder"
    CHANNEL = "book"
    SHOWS_OWN = True

    def __init__(self, id: str | None = None, classes: str | None = None, *, axis: bool = False) -> None:
        """`axis` is how it starts, until the user chooses."""
        super().__init__(id=id, classes=classes)
        self._axis_at_first = axis
        self._own = OwnPrices()
        self._drawn: LadderBody | None = None
        self._key = ""
        self._shows_traded = False
        self._list, self._axis = ListWindow(), AxisWindow()

    def updated(self) -> float | None:
        return self.desk.market.book.updated

    def without_market_data(self) -> str | None:
        if self._own.listed(self.desk):
            return None
        return trust.no_market_data(self.desk, ladder_own.nothing_own(self.desk, "open orders or position"))

    def empty(self) -> str | None:
        book = self.desk.market.book
        if book.bids or book.asks or not has_market_data(self.desk.key):
            return None
        return "The order book is empty: no one is bidding or offering. Orders show here as they arrive."

    def subtitle(self, row: Row) -> None:
        desk, book = self.desk, self.desk.market.book
        if not (book.bids or book.asks):
            return
        step, tick = choices.grouping(desk), desk.definition.tick
        text = formats.price(step, desk.definition)
        row.add("by ", "muted").add(text if len(text) <= row.room or not tick else ticks_text(step, tick))
        if self._axis.scrolled if self._on_axis else self._list.offset:
            _add_first_that_fits(
                row, "warning", f"scrolled, {self.terminal.keymap.label('recentre')} returns", "scrolled"
            )
        elif self._on_axis and desk.state.get(AUTO_CENTRE, True):
            _add_first_that_fits(row, "muted", "fixed axis, auto-centred", "auto")
        elif self._on_axis:
            _add_first_that_fits(row, "muted", "fixed axis", "fixed")
        if self._shows_traded and (since := desk.market.profile.since) is not None:
            pattern = "%H:%M" if desk.now() - since < 86_400 else "%d %b"
            _add_first_that_fits(row, "muted", f"traded since {formats.clock(since, desk.look.zone, pattern)}")

    def revision(self) -> object:
        market, account = self.desk.market, self.desk.account
        view = self._list.offset, self._axis.centre, self._axis.scrolled
        changes = self._drawn and self._drawn.changes_revision()
        healths = account.health, market.health_of("trades")
        return market.book.version, market.tape.version, account.version, changes, healths, view

    def rows(self, width: int, height: int) -> list[Row]:
        desk, look = self.desk, self.look
        if not has_market_data(desk.key):
            note = note_rows(desk.look, trust.no_market_data(desk, "Your orders and position:"), width)
            return note + ladder_own.own_table(desk, self._own.listed(desk), width, height - len(note))
        book, body, on_axis = desk.market.book, self._body_for_market(), self._on_axis
        step, own = body.step, self._own.by_row(desk, body.step)
        headed, summed = height >= _LEAST_FOR_HEADINGS, height >= _LEAST_FOR_SUMMARY
        count = height - headed - summed - (headed and on_axis)
        if on_axis:
            lines = self._axis.lines(book, step, count, desk.state.get(AUTO_CENTRE, True)) + [SPREAD] * headed
        else:
            lines = self._list.lines(book, step, count, own)
        rungs = [line for line in lines if isinstance(line, Rung)]
        # Room for the highest price that could come into view stops the columns from jumping when it does.
        highest = max([ceil_to(market_price(book) or ZERO, step) + step * height, *(rung.price for rung in rungs[:1])])
        columns = plan_columns(width, len(formats.price(highest, desk.definition)), ladder_own.has_account(desk))
        self._shows_traded = columns.traded > 0
        rows = body.rows(lines, own, columns, look, width)
        if on_axis:
            self._point_to_market(rows, rungs, step)
        if headed:
            rows.insert(0, add_headings(Row(look, width), columns, self._mine_heading(rungs, step)))
        return [*rows, body.imbalance(look, width)] if summed else rows

    def table(self) -> tuple[list[str], list[list[object]]]:
        desk = self.desk
        if not has_market_data(desk.key):
            return ["kind", "side", "price", "quantity"], [list(own) for own in self._own.listed(desk)]
        book, step = desk.market.book, choices.grouping(desk)
        sold, bought = desk.market.profile.traded(step)
        rungs = [*listed_rungs(book.asks, step, len(book.asks))[::-1], *listed_rungs(book.bids, step, len(book.bids))]
        rows: list[list[object]] = [[*rung, sold.get(rung.price), bought.get(rung.price)] for rung in rungs]
        return ["price", "side", "size", "total", "sold", "bought"], rows

    def do_up(self) -> None:
        self._scroll_rows(1)

    def do_down(self) -> None:
        self._scroll_rows(-1)

    def do_page_up(self) -> None:
        self._scroll_rows(max(1, self.size.height // 2))

    def do_page_down(self) -> None:
        self._scroll_rows(-max(1, self.size.height // 2))

    def do_recentre(self) -> None:
        self._list, self._axis = ListWindow(), AxisWindow()

    def do_zoom_in(self) -> None:
        choices.regroup(self.desk, coarser=False)

    def do_zoom_out(self) -> None:
        choices.regroup(self.desk, coarser=True)

    def do_ladder_axis(self) -> None:
        choices.toggle(self.desk, self._axis_name, self._axis_at_first)
        self.do_recentre()

    def do_ladder_auto_centre(self) -> None:
        """It only applies to the axis, so from the list it turns both on."""
        desk = self.desk
        desk.state.put(AUTO_CENTRE, not (self._on_axis and desk.state.get(AUTO_CENTRE, True)))
        desk.state.put(self._axis_name, True)
        if desk.state.get(AUTO_CENTRE, True):
            self.do_recentre()
        desk.changed()

    @property
    def _axis_name(self) -> str:
        return f"ladder_axis {self.screen.name}"

    @property
    def _on_axis(self) -> bool:
        return bool(self.desk.state.get(self._axis_name, self._axis_at_first))

    def _body_for_market(self) -> LadderBody:
        desk, step = self.desk, choices.grouping(self.desk)
        if self._drawn is None or (self._key, self._drawn.step) != (desk.key, step):
            if self._key != desk.key or not self._axis.scrolled:
                self.do_recentre()
            self._key, self._drawn = desk.key, LadderBody(desk, step)
        return self._drawn

    def _scroll_rows(self, rows: int) -> None:
        # After the wheel too, the key that returns must reach this pane.
        self.take_focus()
        if self._on_axis:
            self._axis.scroll(choices.grouping(self.desk) * rows)
        else:
            self._list.scroll(rows)

    def _point_to_market(self, rows: list[Row], rungs: list[Rung], step: Decimal) -> None:
        """An axis that shows neither best price says where they are."""
        price, label = market_price(self.desk.market.book) or ZERO, self.terminal.keymap.label
        above = price > rungs[0].price + step
        if above or price < rungs[-1].price - step:
            text = f"{'↑' if above else '↓'} market at {formats.average(price, self.desk.definition)}"
            hint = f"{text}, {label('recentre')} recentres"
        elif all(rung.side is None for rung in rungs):
            text, hint = "inside the spread", f"all inside the spread, {label('zoom_out')} zooms out"
        else:
            return
        row = Row(self.look, rows[0].width, "panel")
        rows[0 if above else len(rungs) - 1] = row.centre(hint if len(hint) < row.width else text, row.width, "warning")

    def _mine_heading(self, rungs: list[Rung], step: Decimal) -> str:
        """Counts the user's prices that are out of view."""
        own = self._own.by_row(self.desk, step) if rungs else {}
        above = sum(len(held) for price, held in own.items() if price > rungs[0].price)
        below = sum(len(held) for price, held in own.items() if price < rungs[-1].price)
        return "mine " + (f"↑{above}" if above else "") + (f"↓{below}" if below else "")
