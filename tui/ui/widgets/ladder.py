"""The order book as a ladder of prices, with what the user holds and what happened at each."""

from collections.abc import Mapping
from decimal import Decimal

from tui.model.ladder import Rung, bid_share, listed_rungs
from tui.model.market import venue_of
from tui.model.numbers import ZERO, ceil_to, floor_to
from tui.model.status import Health
from tui.ui import formats
from tui.ui.desk import Desk, has_market_data
from tui.ui.row import Row, wrap
from tui.ui.widgets import ladder_choices as choices
from tui.ui.widgets.ladder_columns import Columns, add_headings, plan_columns
from tui.ui.widgets.ladder_own import OwnPrices, account_of, has_account, look_for, nothing_own, own_table
from tui.ui.widgets.ladder_rows import Looks, RungPainter, Setting, Tops
from tui.ui.widgets.ladder_scale import Scale, bar_reach
from tui.ui.widgets.ladder_summary import add_balance, add_spread
from tui.ui.widgets.ladder_window import SPREAD, UNKNOWN, AxisWindow, Line, ListWindow
from tui.ui.widgets.pane import Pane
from tui.ui.widgets.tape_rows import SIDE_GLYPHS
from tui.venues import VENUES

AUTO_CENTRE = "ladder_auto_centre"
_LEAST_FOR_HEADINGS = 8
_LEAST_FOR_SUMMARY = 12


def no_market_data_rows(desk: Desk, what: str, width: int) -> list[Row]:
    """What heads the user's own figures on a venue that has no market data."""
    note = f"{VENUES[venue_of(desk.key)].title} has no market data. {what}"
    return [Row(desk.look, width).gap().add(line, "muted") for line in wrap(note, width - 2)]


class LadderPane(Pane):
    TITLE = "Ladder"
    CHANNEL = "book"

    def __init__(self, id: str | None = None, classes: str | None = None, *, axis: bool = False) -> None:
        """`axis` is how it starts, until the user chooses."""
        super().__init__(id=id, classes=classes)
        self._axis_at_first = axis
        self._own = OwnPrices()
        self._painter: RungPainter | None = None
        self._changes: tuple[object, Mapping[Decimal, Decimal]] = (None, {})
        self._key = ""
        self._start_afresh()

    def health(self) -> Health | None:
        return super().health() or account_of(self.desk).health

    def updated(self) -> float | None:
        return self.desk.market.book.updated

    def without_market_data(self) -> str | None:
        if self._own.listed(self.desk):
            return None
        title = VENUES[venue_of(self.desk.key)].title
        return f"{title} has no market data. {nothing_own(self.desk, 'open orders or position')}"

    def empty(self) -> str | None:
        book = self.desk.market.book
        if book.bids or book.asks or not has_market_data(self.desk.key):
            return None
        return "The order book is empty: no one is bidding or offering. Orders show here as they arrive."

    def subtitle(self, row: Row) -> None:
        desk, book = self.desk, self.desk.market.book
        if not (book.bids or book.asks):
            return
        row.add("by ", "muted").add(formats.price(choices.grouping(desk), desk.definition))
        if self._axis.scrolled if self._on_axis else self._list.offset:
            notes = [f"scrolled, {self.terminal.keymap.label('recentre')} returns", "scrolled"]
            row.add(next((f"  {note}" for note in notes if len(note) + 2 <= row.room), ""), "warning")
        elif self._on_axis:
            notes = (
                ["fixed axis, auto-centred", "auto"] if desk.state.get(AUTO_CENTRE, True) else ["fixed axis", "fixed"]
            )
            row.add(next((f"  {note}" for note in notes if len(note) + 2 <= row.room), ""), "muted")
        if (since := desk.market.profile.since) is not None and self._painter and self._painter.setting.columns.traded:
            note = f"  traded since {formats.clock(since, desk.look.zone, '%H:%M')}"
            row.add(note if len(note) <= row.room else "", "muted")

    def revision(self) -> object:
        market, account = self.desk.market, account_of(self.desk)
        view = self._list.offset, self._axis.centre, self._axis.scrolled
        changes = (
            self._changes_state()
            if self._changes[1]
            else (market.profile.bid_changes.version, market.profile.ask_changes.version)
        )
        healths = account.health, market.health_of("trades")
        return market.book.version, market.tape.version, account.version, changes, healths, view

    def rows(self, width: int, height: int) -> list[Row]:
        desk = self.desk
        if not has_market_data(desk.key):
            note = no_market_data_rows(desk, "Your orders and position:", width)
            return note + own_table(desk, self._own.listed(desk), width, height - len(note))
        if self._key != desk.key:
            self._key = desk.key
            self._start_afresh()
        book, step, market = desk.market.book, choices.grouping(desk), desk.definition
        highest = max(book.asks.best or ZERO, book.bids.best or ZERO, self._axis.centre or ZERO) + step * height
        columns = plan_columns(width, len(formats.price(ceil_to(highest, step), market)), has_account(desk))
        summary = self._summary(columns, step, width) if height >= _LEAST_FOR_SUMMARY else []
        count = height - len(summary) - (height >= _LEAST_FOR_HEADINGS)
        if self._on_axis:
            lines = self._axis.lines(book, step, count, desk.state.get(AUTO_CENTRE, True))
        else:
            lines = self._list.lines(book, step, count, self._own.by_row(desk, step))
        rows = self._draw_lines(lines, columns, step, width)
        if height >= _LEAST_FOR_HEADINGS:
            rows.insert(0, add_headings(Row(self.look, width), columns, self._mine_heading(lines, step)))
        return rows + summary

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
        self._regroup(coarser=False)

    def do_zoom_out(self) -> None:
        self._regroup(coarser=True)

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

    def _start_afresh(self) -> None:
        self._list, self._axis = ListWindow(), AxisWindow()
        self._scales = [Scale() for _ in Tops._fields]

    def _scroll_rows(self, rows: int) -> None:
        if self._on_axis:
            self._axis.scroll(choices.grouping(self.desk) * rows)
        else:
            self._list.scroll(rows)

    def _regroup(self, coarser: bool) -> None:
        choices.regroup(self.desk, coarser)
        if not self._axis.scrolled:
            self._start_afresh()

    def _changes_state(self) -> object:
        profile = self.desk.market.profile
        return profile.bid_changes.version, profile.ask_changes.version, int(self.desk.now())

    def _size_changes(self, step: Decimal) -> Mapping[Decimal, Decimal]:
        """Without the trades, size that traded would pass for pulled."""
        market, now = self.desk.market, self.desk.now()
        if not market.health_of("trades").live:
            return {}
        if self._changes[0] != (state := (self._changes_state(), step)):
            rows = market.profile.bid_changes.by_row(market.book.bids, step, now)
            for price, change in market.profile.ask_changes.by_row(market.book.asks, step, now).items():
                rows[price] = rows.get(price, ZERO) + change
            self._changes = state, rows
        return self._changes[1]

    def _draw_lines(self, lines: list[Line], columns: Columns, step: Decimal, width: int) -> list[Row]:
        desk = self.desk
        store, own = desk.market, self._own.by_row(desk, step)
        sold, bought = store.profile.traded(step) if columns.traded else ({}, {})
        changes = self._size_changes(step) if columns.change else {}
        rungs = [line for line in lines if isinstance(line, Rung)]
        sizes = [rung.size for rung in rungs if rung.size]
        largest = (
            max(sizes, default=ZERO),
            bar_reach(sizes),
            max([rung.total or ZERO for rung in rungs], default=ZERO),
            max([side.get(rung.price, ZERO) for side in (sold, bought) if side for rung in rungs], default=ZERO),
        )
        tops = Tops(*(scale.fit(value) for scale, value in zip(self._scales, largest, strict=True)))
        looks = Looks(self.look, look_for(desk, store.health_of("trades")), look_for(desk, account_of(desk).health))
        setting = Setting(width, columns, desk.definition, looks, tops)
        if self._painter is None or self._painter.setting != setting:
            self._painter = RungPainter(setting)
        last, glyph = None, ""
        if trade := store.tape.last:
            last, glyph = (ceil_to if trade.side == "buy" else floor_to)(trade.price, step), SIDE_GLYPHS[trade.side]
        rows, draw = [], self._painter.row
        for line in lines:
            if isinstance(line, str):
                rows.append(self._note(line, columns, width))
                continue
            price = line.price
            mark = glyph if price == last else ""
            rows.append(draw(line, own.get(price), changes.get(price), sold.get(price), bought.get(price), mark))
        if self._on_axis and rungs:
            self._point_to_market(rows, rungs, step)
        return rows

    def _point_to_market(self, rows: list[Row], rungs: list[Rung], step: Decimal) -> None:
        mid = self.desk.market.book.mid
        if mid is None or rungs[-1].price - step <= mid <= rungs[0].price + step:
            return
        above, row = mid > rungs[0].price, Row(self.look, rows[0].width, "panel")
        text = f"{'↑' if above else '↓'} market at {formats.average(mid, self.desk.definition)}"
        hint = f"{text}, {self.terminal.keymap.label('recentre')} recentres"
        rows[0 if above else -1] = row.centre(hint if len(hint) < row.width else text, row.width, "warning")

    def _note(self, note: str, columns: Columns, width: int) -> Row:
        if note == SPREAD:
            row = Row(self.look, width, "panel")
            return add_spread(row, self.desk.market.book, self.desk.definition, _centre(columns))
        row = Row(self.look, width)
        if note == UNKNOWN:
            return row.gap().add("░" * (width - 2), "grid")
        return row.pad_to(max(1, _centre(columns) - len(note) // 2)).add(note, "muted")

    def _summary(self, columns: Columns, step: Decimal, width: int) -> list[Row]:
        row = Row(self.look, width).gap()
        if (part := bid_share(self.desk.market.book, step)) is None:
            row.add("imbalance needs both sides", "muted")
        else:
            row.add("imbalance  " if width >= 44 else "", "muted")
            add_balance(row, part, ("bid", "ask"), ("bid", "ask"), row.room - 1)
        return [self._note(SPREAD, columns, width), row] if self._on_axis else [row]

    def _mine_heading(self, lines: list[Line], step: Decimal) -> str:
        """Counts the user's prices that are out of view."""
        prices, own = [line.price for line in lines if isinstance(line, Rung)], self._own.by_row(self.desk, step)
        above = sum(len(held) for price, held in own.items() if prices and price > prices[0])
        below = sum(len(held) for price, held in own.items() if prices and price < prices[-1])
        return "mine" + (f" ↑{above}" if above else " " * bool(below)) + (f"↓{below}" if below else "")


def _centre(columns: Columns) -> int:
    return columns.price_start + columns.price // 2 if columns.mirrored else columns.mine
