"""Turns the lines in a ladder's window into rows, with what traded, what changed and what is the user's."""

from collections.abc import Mapping
from decimal import Decimal

from tui.model.ladder import Rung, bid_share
from tui.model.numbers import ZERO, ceil_to, floor_to
from tui.model.own_prices import OwnPrice
from tui.ui import trust
from tui.ui.desk import Desk
from tui.ui.ladder.columns import Columns
from tui.ui.ladder.rows import Looks, RungPainter, Setting, Tops
from tui.ui.ladder.summary import add_balance, add_spread
from tui.ui.ladder.window import SPREAD, UNKNOWN, Line
from tui.ui.look import Look
from tui.ui.row import Row
from tui.ui.scales import FOR_DIGITS, Scale, bar_reach
from tui.ui.tape.rows import SIDE_GLYPHS

_LEAST_FOR_LABEL = 44


class LadderBody:
    """For one market at one step: its scales mean nothing for another."""

    def __init__(self, desk: Desk, step: Decimal) -> None:
        self.step = step
        self._desk = desk
        self._scales = Scale(FOR_DIGITS), Scale(), Scale(), Scale()
        self._painter: RungPainter | None = None
        self._changes: tuple[object, Mapping[Decimal, Decimal]] = (None, {})

    def changes_revision(self) -> object:
        """Time counts only while there are changes to grow old."""
        profile = self._desk.market.profile
        second = int(self._desk.now()) if self._changes[1] else None
        return profile.bid_changes.version, profile.ask_changes.version, second

    def rows(
        self, lines: list[Line], own: Mapping[Decimal, tuple[OwnPrice, ...]], columns: Columns, look: Look, width: int
    ) -> list[Row]:
        desk, store = self._desk, self._desk.market
        sold, bought = store.profile.traded(self.step) if columns.traded else ({}, {})
        changes = self._size_changes() if columns.change else {}
        tops = self._tops([line for line in lines if isinstance(line, Rung)], sold, bought)
        looks = Looks(look, trust.look_for(desk, store.health_of("trades")), trust.look_for(desk, desk.account.health))
        setting = Setting(width, columns, desk.definition, looks, tops)
        if self._painter is None or self._painter.setting != setting:
            self._painter = RungPainter(setting)
        last, glyph = None, ""
        if trade := store.tape.last:
            last = (ceil_to if trade.side == "buy" else floor_to)(trade.price, self.step)
            glyph = SIDE_GLYPHS[trade.side]
        rows, draw = [], self._painter.row
        for line in lines:
            if isinstance(line, str):
                rows.append(self._note(line, columns, look, width))
                continue
            price = line.price
            mark = glyph if price == last else ""
            rows.append(draw(line, (own.get(price), changes.get(price), sold.get(price), bought.get(price), mark)))
        return rows

    def imbalance(self, look: Look, width: int) -> Row:
        row = Row(look, width).gap()
        if (part := bid_share(self._desk.market.book, self.step)) is None:
            return row.add("imbalance needs both sides", "muted")
        row.add("imbalance  " if width >= _LEAST_FOR_LABEL else "", "muted")
        return add_balance(row, part, ("bid", "ask"), ("bid", "ask"), row.room - 1)

    def _tops(self, rungs: list[Rung], *volumes: Mapping[Decimal, Decimal]) -> Tops:
        sizes = [rung.size for rung in rungs if rung.size]
        largest = (
            max(sizes, default=ZERO),
            bar_reach(sizes),
            max([rung.total or ZERO for rung in rungs], default=ZERO),
            max([side.get(rung.price, ZERO) for side in volumes if side for rung in rungs], default=ZERO),
        )
        return Tops(*(scale.fit(value) for scale, value in zip(self._scales, largest, strict=True)))

    def _size_changes(self) -> Mapping[Decimal, Decimal]:
        """Without the trades, size that traded would pass for pulled."""
        market, now = self._desk.market, self._desk.now()
        if not market.health_of("trades").live:
            return {}
        bids, asks = market.profile.bid_changes, market.profile.ask_changes
        if self._changes[0] != (state := (bids.version, asks.version, int(now))):
            rows = bids.by_row(market.book.bids, self.step, now)
            for price, change in asks.by_row(market.book.asks, self.step, now).items():
                rows[price] = rows.get(price, ZERO) + change
            self._changes = state, rows
        return self._changes[1]

    def _note(self, note: str, columns: Columns, look: Look, width: int) -> Row:
        centre = columns.price_start + columns.price // 2 if columns.mirrored else 0
        if note == SPREAD:
            return add_spread(Row(look, width, "panel"), self._desk.market.book, self._desk.definition, centre)
        if note == UNKNOWN:
            return Row(look, width).gap().add("░" * (width - 2), "grid")
        return Row(look, width).pad_to(max(1, (centre or width // 2) - len(note) // 2)).add(note, "muted")
