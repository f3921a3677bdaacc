"""The overview's summary of the account on the current market's venue. What is held in this market comes first."""

from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from tui.model.account import Balance, Fill, Order
from tui.model.market import symbol_of
from tui.model.portfolio import Valued, by_currency, total
from tui.model.status import Health
from tui.ui import formats, privacy
from tui.ui.account.states import account_advice, is_absent, positions_of, shortfall
from tui.ui.row import Row
from tui.ui.widgets.pane import Pane

if TYPE_CHECKING:
    from tui.ui.account.blocks import Blocks


class _Lists(NamedTuple):
    orders: list[Order]
    fills: list[Fill]
    balances: list[Balance]


class AccountStrip(Pane, can_focus=False):
    TITLE = "Account"

    _lists: tuple[object, _Lists] = (None, _Lists([], [], []))

    def health(self) -> Health | None:
        return None if is_absent(self.desk, self.desk.account) else self.desk.account.health

    def revision(self) -> object:
        account = self.desk.account
        return account.version, account.link.health_version, self._positions(), self.desk.hub.stores.catalog_version

    def empty(self) -> str | None:
        if is_absent(self.desk, self.desk.account):
            return self._advice()
        if self._positions() or any(self._listed()):
            return None
        return shortfall(self.desk.account) or "This account holds nothing, and has no orders."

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
            from tui.ui.tables.account_columns import total_pnl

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
        return self._blocks.rows(self.look, width, height, self._positions(), *self._listed())

    @cached_property
    def _blocks(self) -> "Blocks":
        """The tables are loaded with the first account, after the first frame."""
        from tui.ui.account.blocks import Blocks

        return Blocks(self.desk)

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
