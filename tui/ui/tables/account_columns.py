"""The columns of positions, orders, fills, balances and activity."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any, NamedTuple

from tui.model.account import Activity, Balance, Fill, Order
from tui.model.market import Market, symbol_of, venue_of
from tui.model.portfolio import Total, Valued
from tui.ui import formats, privacy
from tui.ui.desk import Desk
from tui.ui.look import side_role
from tui.ui.tables.columns import DETAIL, UNKNOWN, WIDEST_NUMBER, Cell, Column, Item
from tui.ui.widgets.header import change_role

PARTIAL = "*"
_USUAL_TICK = Decimal("0.01")
_LEAST_WITHOUT_DECIMALS = 10**7
_NEAR_LIQUIDATION = ((Decimal("0.02"), "error"), (Decimal("0.05"), "warning"))
_STATUS_COLOURS = {"rejected": "error", "filled": "text", "triggered": "text"}
_ROLES = {True: "maker", False: "taker", None: None}

Amount = Callable[[Item], Decimal | None]


class Holding(NamedTuple):
    venue: str
    balance: Balance


class Entry(NamedTuple):
    venue: str
    activity: Activity


def pnl_cell(value: Decimal | None, dimmed: bool = False) -> Cell:
    return _change(formats.signed(value, 2, WIDEST_NUMBER), value, dimmed)


def _change(text: str, value: Decimal | None, dimmed: bool) -> Cell:
    """Dimmed green and red are hard to read, and the sign tells them apart."""
    return Cell(text, "text" if dimmed else change_role(value), dimmed)


def words(name: str | None) -> str | None:
    return name and name.replace("_", " ")


def _number(heading: str, value: Amount[Item], show: Callable[[Item], str | Cell] | None, **more: Any) -> Column[Item]:
    return Column(heading, value, show, **{"number": True, "exact": True, **more})


def _quiet(heading: str, value: Callable[[Item], str | None], rank: int, **more: Any) -> Column[Item]:
    return Column(heading, value, lambda item: Cell(value(item) or "", "muted"), rank=rank, **more)


class _Traded:
    """Makes the columns that the rows of a market share."""

    def __init__(self, desk: Desk, key_of: Callable[[Any], str]) -> None:
        self._desk = desk
        self._key_of = key_of

    def market(self, item: object) -> Market:
        return self._desk.hub.definition(self._key_of(item))

    def names(self, side_of: Callable[[Any], str | None]) -> list[Column[Any]]:
        return [
            _quiet("venue", lambda item: venue_of(self._key_of(item)), 1),
            Column("market", lambda item: symbol_of(self._key_of(item))),
            Column("side", side_of, lambda item: Cell(side_of(item) or "", side_role(side_of(item)))),
        ]

    def size(self, heading: str, value: Amount[Any], rank: int = 0) -> Column[Any]:
        def show(item: object) -> str | Cell:
            return formats.size(value(item), self.market(item), WIDEST_NUMBER) if value(item) else Cell("0", "muted")

        return _number(heading, value, show, rank=rank, private=True)

    def price(self, heading: str, value: Amount[Any], rank: int = 0) -> Column[Any]:
        """One that was named in an order, with all its digits."""
        return _number(
            heading, value, lambda item: formats.price(value(item), self._ticked(item), WIDEST_NUMBER), rank=rank
        )

    def average(self, heading: str, value: Amount[Any], rank: int) -> Column[Any]:
        return _number(heading, value, lambda item: self.rounded(value(item), item), rank=rank)

    def rounded(self, price: Decimal | None, item: object) -> str:
        market = self._ticked(item) if price and price >= 1 else self.market(item)
        return formats.average(price, market, 0, WIDEST_NUMBER)

    def _ticked(self, item: object) -> Market:
        return self.market(item).with_digits(_USUAL_TICK, None)


def position_columns(desk: Desk) -> list[Column[Valued]]:
    traded = _Traded(desk, lambda held: held.position.market)
    return [
        *traded.names(lambda held: held.position.side),
        traded.size("size", lambda held: held.position.quantity),
        traded.average("entry", lambda held: held.position.entry_price, 1),
        _number("mark", lambda held: held.mark, lambda held: _marked(held, traded.rounded(held.mark, held)), rank=1),
        _number(
            "value",
            lambda held: held.value,
            lambda held: _marked(held, formats.fixed(held.value, 2, WIDEST_NUMBER)),
            rank=7,
            private=True,
        ),
        _number(
            "unrealised",
            lambda held: held.unrealised,
            lambda held: pnl_cell(held.unrealised, not held.pnl_is_live),
            private=True,
        ),
        Column(
            "gain",
            lambda held: held.gain,
            lambda held: _change(formats.percent(held.gain), held.gain, not held.pnl_is_live),
            rank=8,
            number=True,
            least=8,
        ),
        _number(
            "realised",
            lambda held: held.position.realised,
            lambda held: pnl_cell(held.position.realised),
            rank=4,
            private=True,
        ),
        _quiet("in", lambda held: held.position.currency, 9),
        _number("lev", lambda held: held.position.leverage, lambda held: f"{held.position.leverage:f}×", rank=5),
        _quiet("margin", lambda held: held.position.margin_mode, 6),
        traded.average("liquidation", lambda held: held.position.liquidation_price, 3),
        Column("to liq", lambda held: held.to_liquidation, _distance, rank=1, number=True),
        _quiet("account", lambda held: held.position.account, 10),
        Column("mark is", lambda held: "live" if held.mark_is_live else "not live: the last reported", rank=DETAIL),
    ]


def _marked(held: Valued, text: str) -> Cell:
    return Cell(text, dimmed=not held.mark_is_live)


def _distance(held: Valued) -> Cell:
    share = held.to_liquidation
    colour = next((colour for limit, colour in _NEAR_LIQUIDATION if share is not None and share < limit), "text")
    return Cell("!" * (colour == "error") + formats.percent(share, 1, sign=False), colour, not held.mark_is_live)


def order_columns(desk: Desk) -> list[Column[Order]]:
    traded = _Traded(desk, lambda order: order.market)
    return [
        Column("time", lambda order: order.created or order.updated, rank=4),
        *traded.names(lambda order: order.side),
        Column("type", lambda order: words(order.type), rank=2),
        traded.size("size", lambda order: order.quantity),
        traded.price("price", lambda order: order.price),
        traded.price("trigger", lambda order: order.trigger_price, 1),
        traded.size("filled", lambda order: order.filled, 3),
        traded.average("average", lambda order: order.average_price, 7),
        Column("status", lambda order: words(order.status), _status, rank=1),
        _quiet("fires on", lambda order: order.trigger, 5),
        _quiet("account", lambda order: order.account, 8),
        _quiet("reason", lambda order: order.reason, 6, prose=True, private=True),
        Column("time in force", lambda order: order.time_in_force, rank=DETAIL),
        Column("updated", lambda order: order.updated, rank=DETAIL),
        Column("id", lambda order: order.id, rank=DETAIL),
        Column("client id", lambda order: order.client_id, rank=DETAIL),
    ]


def _status(order: Order) -> Cell:
    text = words(order.status) or ""
    if order.status == "partially_filled":
        share = order.filled and order.quantity and order.filled * 100 // order.quantity
        text = f"part {share}%" if share else "part"
    return Cell(text, "mine" if order.is_open else _STATUS_COLOURS.get(order.status, "muted"))


def fill_columns(desk: Desk) -> list[Column[Fill]]:
    traded = _Traded(desk, lambda fill: fill.market)
    return [
        Column("time", lambda fill: fill.time, rank=1),
        *traded.names(lambda fill: fill.side),
        traded.size("size", lambda fill: fill.quantity),
        traded.price("price", lambda fill: fill.price),
        _number("value", _worth, lambda fill: formats.fixed(_worth(fill), 2, WIDEST_NUMBER), rank=3, private=True),
        _number("fee", lambda fill: fill.fee, _fee, rank=2, private=True),
        _number("realised", lambda fill: fill.realised, lambda fill: pnl_cell(fill.realised), rank=5, private=True),
        _quiet("role", lambda fill: _ROLES[fill.maker], 4),
        _quiet("account", lambda fill: fill.account, 6),
        Column("fee asset", lambda fill: fill.fee_asset, rank=DETAIL),
        Column("id", lambda fill: fill.id, rank=DETAIL),
        Column("order id", lambda fill: fill.order_id, rank=DETAIL),
    ]


def _worth(fill: Fill) -> Decimal:
    return fill.price * fill.quantity


def _fee(fill: Fill) -> Cell:
    return Cell(f"{money(fill.fee, 4)} {fill.fee_asset or '':<4}", "muted")


def money(value: Decimal | None, figures: int = 7) -> str:
    """An amount of any asset: two decimals, and more for a small one. A huge one has none."""
    digits = max(2, min(formats.decimals(value), figures - 1 - value.adjusted())) if value else 2
    return formats.fixed(value, 0 if value and abs(value) >= _LEAST_WITHOUT_DECIMALS else digits, WIDEST_NUMBER)


def balance_columns() -> list[Column[Holding]]:
    def amount(heading: str, value: Amount[Holding], rank: int) -> Column[Holding]:
        return _number(heading, value, lambda row: money(value(row)), rank=rank, private=True)

    return [
        Column("asset", _asset),
        _quiet("venue", lambda row: row.venue, 1),
        _quiet("account", lambda row: row.balance.account, 1),
        amount("free", lambda row: row.balance.free, 0),
        amount("locked", lambda row: row.balance.locked, 1),
        amount("total", lambda row: row.balance.total, 2),
    ]


def _asset(row: Holding) -> str:
    balance = row.balance
    return balance.asset if balance.kind == "asset" else f"{balance.asset} {words(balance.kind)}"


def activity_columns() -> list[Column[Entry]]:
    return [
        Column("time", lambda row: row.activity.time),
        _quiet("venue", lambda row: row.venue, 1),
        _quiet("kind", lambda row: words(row.activity.kind), 2),
        Column("what happened", lambda row: row.activity.text, _happened, prose=True, private=True, least=40),
        _number("amount", lambda row: row.activity.amount, None, rank=DETAIL, private=True),
        Column("asset", lambda row: row.activity.asset, rank=DETAIL),
        Column("account", lambda row: row.activity.account, rank=DETAIL),
    ]


def _happened(row: Entry) -> Cell:
    entry = row.activity
    parts = (None if entry.amount is None else money(entry.amount), entry.asset, entry.text)
    return Cell(" ".join(filter(None, parts)), "warning" if entry.kind == "warning" else "text")


def total_pnl(desk: Desk, pnl: Total, dimmed: bool) -> Cell:
    return total_cell(desk, pnl, pnl_cell(pnl.value, dimmed))


def total_cell(desk: Desk, summed: Total, cell: Cell) -> Cell:
    if summed.value is None:
        return UNKNOWN
    if privacy.is_hidden(desk):
        return Cell(privacy.MASK, "muted")
    return cell._replace(text=PARTIAL * summed.is_partial + cell.text)
