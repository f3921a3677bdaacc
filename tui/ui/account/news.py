"""On any screen: notices of new fills and rejections, and the mark prices that open positions need."""

import asyncio
from collections import deque
from typing import TYPE_CHECKING

from tui.model import events
from tui.model.account import Fill, Order
from tui.model.market import TICKER_ONLY
from tui.model.numbers import ZERO, divide
from tui.ui import formats, privacy
from tui.ui.desk import Desk

if TYPE_CHECKING:
    from tui.ui.app import TerminalApp

QUIET_SECONDS = 3.0
"""After a notice, what follows is gathered for this long and then summed up."""
_MOST_NAMED = 3


class AccountNews:
    def __init__(self, app: "TerminalApp") -> None:
        self._app = app
        self._fills: list[Fill] = []
        self._rejected: list[Order] = []
        self._told: deque[tuple[str, ...]] = deque(maxlen=200)
        self._gathering = False
        app.desk.feeds.hub.observe(self._heard)
        if privacy.is_hidden(app.desk):
            privacy.show_mark(app.desk)

    def _heard(self, source: events.Source, event: events.Event) -> None:
        if source.role != "account":
            return
        match event:
            case events.PositionsUpdate(positions) if positions:
                self._app.call_later(self._want_marks)
            case events.FillsUpdate(fills, history=False):
                self._fills += fills
            case events.OrdersUpdate(orders, history=False):
                new = [order for order in orders if order.status == "rejected" and order.key not in self._told]
                self._told.extend(order.key for order in new)
                self._rejected += new
        if (self._fills or self._rejected) and not self._gathering:
            self._gathering = True
            self._app.call_later(self._tell)

    def _want_marks(self) -> None:
        desk = self._app.desk
        accounts = desk.feeds.hub.stores.accounts.values()
        desk.want("positions", {held.market: TICKER_ONLY for account in accounts for held in account.positions})

    def _tell(self) -> None:
        app, fills, rejected = self._app, self._fills, self._rejected
        self._fills, self._rejected, self._gathering = [], [], bool(fills or rejected)
        if fills:
            app.notify(fills_text(app.desk, fills))
        if rejected:
            app.notify(rejections_text(app.desk, rejected), severity="error")
        if self._gathering:
            asyncio.get_running_loop().call_later(QUIET_SECONDS, app.call_later, self._tell)


def fills_text(desk: Desk, fills: list[Fill]) -> str:
    first, market = fills[0], desk.feeds.hub.definition(fills[0].market)
    if any((fill.market, fill.side) != (first.market, first.side) for fill in fills):
        return f"{len(fills)} fills in {_named([fill.market for fill in fills])}"
    quantity = sum((fill.quantity for fill in fills), ZERO)
    what = f"{formats.VERBS[first.side].capitalize()} {privacy.amount(desk, formats.exact(quantity))} {first.market}"
    count = f" in {len(fills)} fills" * (len(fills) > 1)
    if not quantity or all(fill.price == first.price for fill in fills):
        return f"{what} at {formats.price(first.price, market)}{count}"
    average = divide(sum((fill.price * fill.quantity for fill in fills), ZERO), quantity)
    return f"{what} at an average of {formats.average(average, market)}{count}"


def rejections_text(desk: Desk, orders: list[Order]) -> str:
    if len(orders) > 1:
        return f"{len(orders)} orders rejected in {_named([order.market for order in orders])}"
    order = orders[0]
    size = None if order.quantity is None else privacy.amount(desk, formats.exact(order.quantity))
    what = " ".join(filter(None, (order.side, size, order.market)))
    return f"Order rejected: {what}" + (f" ({privacy.prose(desk, order.reason)})" if order.reason else "")


def _named(keys: list[str]) -> str:
    names = list(dict.fromkeys(keys))
    rest = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + f" and {rest} more" * (rest > 0)
