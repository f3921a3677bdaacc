"""Sets an alert on the current market: type a level, and choose what it is a level of."""

import re
from dataclasses import replace
from typing import TYPE_CHECKING

from tui.model.alert import Alert
from tui.model.errors import UserError
from tui.model.market import Market
from tui.model.numbers import divide
from tui.model.typed_amount import read_amount
from tui.stores.alerts import live_price, live_spread
from tui.ui import formats
from tui.ui.alerting import condition_text, measure_text
from tui.ui.desk import has_market_data
from tui.ui.dialogs.chooser import Chooser
from tui.ui.row import Row

if TYPE_CHECKING:
    from tui.ui.app import TerminalApp

_BASIS_POINTS = re.compile(r"(.*?)\s*bps?", re.IGNORECASE)
_BARE_NUMBER = re.compile(r"[\d.,_ ]+(e[-+]?\d+)? ?[kmb]?", re.IGNORECASE)


def ask_for_alert(app: "TerminalApp") -> None:
    desk = app.desk

    if desk.unresolved is None and has_market_data(desk.key):
        app.push_screen(NewAlert(desk.key))
    else:
        app.notify(f"{desk.key} has no prices to watch. Press {app.keymap.label('pick_market')} for another market.")


def readings(typed: str, market: Market) -> list[Alert]:
    """Every alert that the text could mean, the likeliest first. Raises UserError if it is no amount."""
    in_basis_points = _BASIS_POINTS.fullmatch(typed := typed.strip())
    if (amount := read_amount(in_basis_points[1] if in_basis_points else typed, market)) is None:
        return []
    key, level = market.key, amount.value
    if in_basis_points:
        return [Alert(key, "spread", level, "bp")]
    trades = [Alert(key, "trade", level, "base"), Alert(key, "trade", level, "quote")]
    if _BARE_NUMBER.fullmatch(typed):
        return [Alert(key, "price", level), Alert(key, "spread", level, "bp"), Alert(key, "spread", level), *trades]
    return [trades[1], Alert(key, "price", level), Alert(key, "spread", level)] if amount.in_quote else trades[:1]


class NewAlert(Chooser[Alert]):
    DEFAULT_CSS = "NewAlert #box { height: 14; }"

    def __init__(self, key: str) -> None:
        super().__init__(f"Alert on {key}", "A price, a spread or a trade size", "set")
        self._key = key
        self._problem = ""

    def find(self, typed: str) -> list[Alert]:
        self._problem = ""
        try:
            return readings(typed, self.desk.hub.definition(self._key))
        except UserError as error:
            self._problem = str(error)
            return []

    def choose(self, index: int) -> None:
        if self.is_active and index < len(self.matches):
            app, hub = self.terminal, self.desk.feeds.hub
            alert = app.alerting.alerts.add(self.matches[index], hub).alert
            app.alerting.changed()
            app.notify(f"Alert set for {alert.market}: {condition_text(alert, hub.definition(alert.market))}")
        super().choose(index)

    def describe(self, choice: Alert, row: Row) -> None:
        store, market = self.desk.feeds.hub.market(self._key), self.desk.hub.definition(self._key)
        remark = ""
        if choice.kind == "price" and (price := live_price(store)) and price != choice.level:
            choice = replace(choice, direction="up" if price < choice.level else "down")
            remark = f"{formats.percent(divide(choice.level - price, price))} from here"
        elif choice.kind == "spread" and (spread := live_spread(store, choice.unit)) is not None:
            remark = "once it has narrowed" if spread >= choice.level else f"now {measure_text(spread, choice, market)}"
        row.add(condition_text(choice, market)).gap(2)
        row.right(remark if len(remark) < row.room else "", row.room - 1, "muted")

    def notes(self) -> list[tuple[str, str]]:
        if self._problem:
            return [(self._problem, "error")]
        if self.matches:
            return [("A price alert fires once. The others go on until you remove them.", "muted")]
        market = self.desk.hub.definition(self._key)
        price = self.desk.feeds.hub.market(self._key).last_price
        examples = (
            ("A price", formats.price(price, market) if price else "100"),
            ("A spread", "5 bp"),
            ("A large trade", f"25 {market.base}, or 100k {market.quote}"),
        )
        return [("", "text"), *((f"{what}, such as {example}", "muted") for what, example in examples)]
