"""The small tables, side by side, in the overview's account strip."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from tui.model.account import Balance, Fill, Order
from tui.model.portfolio import Valued
from tui.ui import formats
from tui.ui.desk import Desk
from tui.ui.look import Look
from tui.ui.row import Row
from tui.ui.tables import account_columns
from tui.ui.tables.account_columns import Holding
from tui.ui.tables.columns import DETAIL, WIDEST_NUMBER, Column
from tui.ui.tables.grid import Grid

_LEAST_BLOCK_CELLS = 38


class Blocks:
    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        self._grids: tuple[object, dict[str, Grid[Any]]] = (None, {})

    def rows(
        self,
        look: Look,
        width: int,
        height: int,
        positions: list[Valued],
        orders: list[Order],
        fills: list[Fill],
        balances: list[Balance],
    ) -> list[Row]:
        has_accounts = any(balance.account for balance in balances)
        if self._grids[0] != (shape := (self._desk.key, width, has_accounts)):
            self._grids = shape, self._make_grids(has_accounts)
        blocks: list[tuple[str, Sequence[object], int]] = [
            ("position", positions, 5),
            ("open order", orders, 5),
            ("fill", fills, 5),
            ("balance", [Holding(self._desk.account.venue, balance) for balance in balances], 4),
        ]
        blocks = [block for block in blocks if block[1]][: max(1, width // _LEAST_BLOCK_CELLS)]
        shares = sum(share for _, _, share in blocks)
        rows = [Row(look, width) for _ in range(height)]
        for number, (name, items, share) in enumerate(blocks):
            cells, start = width * share // shares - 1, rows[0].used
            lines = self._block(look, name, items[: height - 1], cells)
            for row, line in zip(rows, lines + [Row(look, 0)] * height, strict=False):
                row.add("│" * bool(number), "grid").extend(line).pad_to(start + cells + 1)
        return rows

    def _block(self, look: Look, name: str, items: Sequence[object], cells: int) -> list[Row]:
        grid = self._grids[1][name]
        lines = [{column.heading: column.cell(item, self._desk) for column in grid.columns} for item in items]
        grid.fit(lines, cells)
        return [grid.headings(self._desk.look), *(grid.row(look, line) for line in lines)]

    def _make_grids(self, has_accounts: bool) -> dict[str, Grid[Any]]:
        def grid(name: str, columns: Sequence[Column[Any]], **ranks: int) -> tuple[str, Grid[Any]]:
            """The column that names the row is headed by the block's name."""
            kept = [replace(one, rank=ranks[key]) for one in columns if (key := one.heading.replace(" ", "_")) in ranks]
            return name, Grid(
                [replace(one, heading=name) if one.heading in ("market", "asset") else one for one in kept]
            )

        desk, of = self._desk, account_columns
        level: Column[Order] = Column("at", lambda order: order.trigger_price or order.price, self._level, number=True)
        return dict(
            (
                grid("position", of.position_columns(desk), market=0, side=0, unrealised=0, size=1, entry=2, to_liq=3),
                grid("open order", [*of.order_columns(desk), level], market=0, side=0, size=1, at=0, type=2),
                grid("fill", of.fill_columns(desk), market=0, side=0, size=1, price=0, time=2),
                grid("balance", of.balance_columns(), asset=0, free=0, account=1 if has_accounts else DETAIL, locked=1),
            )
        )

    def _level(self, order: Order) -> str:
        """A trigger is marked as on the ladder."""
        price = formats.price(
            order.trigger_price or order.price, self._desk.hub.definition(order.market), WIDEST_NUMBER
        )
        return f"T {price}" if order.trigger_price else price
