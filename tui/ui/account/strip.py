"""The overview's summary of the account on the current market's venue. What is held in this market comes first."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from tui.model.account import Balance, Fill, Order
from tui.model.market import symbol_of
from tui.model.portfolio import Valued, by_currency, total
from tui.model.status import Health
from tui.ui import formats, privacy
from tui.ui.account.states import account_advice, is_absent, positions_of
from tui.ui.row import Row
from tui.ui.tables import account_columns
from tui.ui.tables.account_columns import Holding, total_pnl
from tui.ui.tables.columns import WIDEST_NUMBER, Column
from tui.ui.tables.grid import Grid
from tui.ui.widgets.pane import Pane

_LEAST_BLOCK_CELLS = 38


class _Lists(NamedTuple):
    orders: list[Order]
    fills: list[Fill]
    balances: list[Balance]


class AccountStrip(Pane, can_focus=False):
    TITLE = "Account"

    _lists: tuple[object, _Lists] = (None, _Lists([], [], []))
    _grids: tuple[object, dict[str, Grid[Any]]] = (None, {})

    def health(self) -> Health | None:
        return None if is_absent(self.desk, self.desk.account) else self.desk.account.health

    def revision(self) -> object:
        account = self.desk.account
        return account.version, account.link.health_version, self._positions(), self.desk.hub.stores.catalog_version

    def empty(self) -> str | None:
        if is_absent(self.desk, self.desk.account):
            return self._advice()
        return None if self._positions() or any(self._listed()) else "This account holds nothing, and has no orders."

    def on_click(self) -> None:
        self.terminal.perform("show_positions")

    def subtitle(self, row: Row) -> None:
        """On a small terminal this line is all there is, so each figure is whole or left out."""
        account, look, alone = self.desk.account, self.look, self.drawn_size.height == 1
        if not account.health.live and (alone or not account.version):
            row.add(self._advice() if alone else account.venue, "muted")
            return
        lists, positions = self._listed(), self._positions()
        figures = [("", account.venue, look.style("muted", row.on))] * (not alone)
        for currency, group in by_currency(positions).items():
            cell = total_pnl(self.desk, total(p.unrealised for p in group), not all(p.pnl_is_live for p in group))
            style = (look.dimmed if cell.dimmed else look).style(cell.colour, row.on)
            figures.append(("PnL ", f"{cell.text} {currency}", style))
        text = look.style("text", row.on)
        figures += [("positions ", str(len(positions)), text)] * bool(positions)
        figures.append(("open orders ", str(len(lists.orders)), text))
        if alone and lists.fills:
            figures.append(("last ", self._last_fill(lists.fills[0]), text))
        figures.append(("fills ", f"{len(lists.fills):,}", text))
        for label, value, style in figures:
            if len(label) + len(value) <= row.room:
                row.add(label, "muted").add(value, style).gap(2)

    def rows(self, width: int, height: int) -> list[Row]:
        lists, venue = self._listed(), self.desk.account.venue
        blocks: list[tuple[str, Sequence[object], int]] = [
            ("position", self._positions(), 5),
            ("open order", lists.orders, 5),
            ("fill", lists.fills, 5),
            ("balance", [Holding(venue, balance) for balance in lists.balances], 4),
        ]
        blocks = [block for block in blocks if block[1]][: max(1, width // _LEAST_BLOCK_CELLS)]
        shares = sum(share for _, _, share in blocks)
        rows = [Row(self.look, width) for _ in range(height)]
        for number, (name, items, share) in enumerate(blocks):
            cells, start = width * share // shares - 1, rows[0].used
            lines = self._block(name, items[: height - 1], cells, width)
            for row, line in zip(rows, lines + [Row(self.look, 0)] * height, strict=False):
                row.add("│" * bool(number), "grid").extend(line).pad_to(start + cells + 1)
        return rows

    def _block(self, name: str, items: Sequence[object], cells: int, width: int) -> list[Row]:
        if self._grids[0] != (shape := (self.desk.key, width)):
            self._grids = shape, self._make_grids()
        grid = self._grids[1][name]
        lines = [{column.heading: column.cell(item, self.desk) for column in grid.columns} for item in items]
        grid.fit(lines, cells)
        return [grid.headings(self.desk.look), *(grid.row(self.look, line) for line in lines)]

    def _make_grids(self) -> dict[str, Grid[Any]]:
        def grid(name: str, columns: Sequence[Column[Any]], **ranks: int) -> tuple[str, Grid[Any]]:
            """The column that names the row is headed by the block's name."""
            kept = [replace(one, rank=ranks[key]) for one in columns if (key := one.heading.replace(" ", "_")) in ranks]
            return name, Grid(
                [replace(one, heading=name) if one.heading in ("market", "asset") else one for one in kept]
            )

        desk, of = self.desk, account_columns
        level: Column[Order] = Column("at", lambda order: order.trigger_price or order.price, self._level, number=True)
        return dict(
            (
                grid("position", of.position_columns(desk), market=0, side=0, unrealised=0, size=1, entry=2, to_liq=3),
                grid("open order", [*of.order_columns(desk), level], market=0, side=0, size=1, at=0, type=2),
                grid("fill", of.fill_columns(desk), market=0, side=0, size=1, price=0, time=2),
                grid("balance", of.balance_columns(), asset=0, free=0, account=1, locked=1),
            )
        )

    def _level(self, order: Order) -> str:
        """A trigger is marked as on the ladder."""
        price = formats.price(order.trigger_price or order.price, self.desk.hub.definition(order.market), WIDEST_NUMBER)
        return f"T {price}" if order.trigger_price else price

    def _positions(self) -> list[Valued]:
        held = positions_of(self.desk.hub, [self.desk.account.venue])
        return sorted(held, key=lambda one: one.position.market != self.desk.key)

    def _listed(self) -> _Lists:
        account, key = self.desk.account, self.desk.key
        if self._lists[0] != (state := (key, account.version)):
            market = self.desk.definition
            orders = sorted(account.open_orders, key=lambda order: (order.market != key, -(order.created or 0)))
            fills = account.fills[::-1]
            balances = sorted(account.balances, key=lambda row: row.asset not in (market.base, market.quote))
            self._lists = state, _Lists(orders, fills, balances)
        return self._lists[1]

    def _advice(self) -> str:
        return account_advice(self.desk, self.desk.account, self.terminal.keymap.label("manage_keys"))

    def _last_fill(self, fill: Fill) -> str:
        market = self.desk.hub.definition(fill.market)
        where = "" if fill.market == self.desk.key else f" {symbol_of(fill.market)}"
        size = privacy.amount(self.desk, formats.exact(fill.quantity))
        return f"{fill.side or 'fill'} {size}{where} at {formats.price(fill.price, market)}"
