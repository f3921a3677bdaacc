"""Every alert, with how far each is from firing."""

from collections.abc import Hashable
from decimal import Decimal
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from tui.model.alert import Alert
from tui.model.market_data import Channel
from tui.stores.alerts import Alerts, Watch, live_price, live_spread
from tui.ui import formats, trust
from tui.ui.alerting import condition_text, measure_text
from tui.ui.dialogs.dialog import Dialog
from tui.ui.tables.columns import Cell, Column
from tui.ui.tables.table_pane import TablePane

_CHANNELS: dict[str, Channel] = {"price": "ticker", "spread": "book", "trade": "trades"}


class AlertsTable(TablePane[str]):
    """Its rows are the alerts' ids."""

    TITLE = "All markets"

    @property
    def _alerts(self) -> Alerts:
        return self.terminal.alerting.alerts

    def make_columns(self) -> list[Column[str]]:
        return [
            Column("market", self._market),
            Column("when", self._condition, prose=True, least=24),
            Column("now", self._now, rank=2, number=True),
            Column("state", lambda id: self._state(id).text, self._state, rank=1),
        ]

    def source(self) -> object:
        return self._alerts.version, int(self.desk.feeds.now())

    def items(self) -> list[str]:
        return [*self._alerts.watches, *self._alerts.unreadable]

    def identify(self, item: str) -> Hashable:
        return item

    def nothing(self) -> str:
        return f"No alert is set. Close this and press {self.terminal.keymap.label('new_alert')} to set one."

    def do_select(self) -> None:
        if watch := self._selected():
            self.desk.show(watch.alert.market)
            self.screen.dismiss()

    def do_remove(self) -> None:
        if (id := self.listing.selected) is not None:
            self._alerts.remove(id)
            self.terminal.alerting.changed()

    def do_restart(self) -> None:
        if watch := self._selected():
            self._alerts.add(watch.alert, self.desk.feeds.hub)
            self.terminal.alerting.changed()

    def _selected(self) -> Watch | None:
        id = self.listing.selected
        return None if id is None else self._alerts.watches.get(id)

    def _market(self, id: str) -> str:
        return watch.alert.market if (watch := self._alerts.watches.get(id)) else id

    def _condition(self, id: str) -> str:
        if (watch := self._alerts.watches.get(id)) is None:
            return "this release cannot read it"
        return condition_text(watch.alert, self.desk.hub.definition(watch.alert.market))

    def _now(self, id: str) -> str | None:
        if (watch := self._alerts.watches.get(id)) is None or (value := self._measure(watch.alert)) is None:
            return None
        return measure_text(value, watch.alert, self.desk.hub.definition(watch.alert.market))

    def _measure(self, alert: Alert) -> Decimal | None:
        store = self.desk.feeds.hub.market(alert.market)
        return {"price": live_price(store), "spread": live_spread(store, alert.unit), "trade": None}[alert.kind]

    def _state(self, id: str) -> Cell:
        if (watch := self._alerts.watches.get(id)) is None:
            return Cell("kept, not checked", "warning")
        alert, feeds = watch.alert, self.desk.feeds
        if alert.fired is not None:
            return Cell(f"fired {formats.age(feeds.now() - alert.fired)} ago", "warning")
        store = feeds.hub.market(alert.market)
        health = store.health if alert.kind == "spread" else store.health_of(_CHANNELS[alert.kind])
        if not health.live:
            return Cell(*trust.sign(health))
        last = "" if watch.last_fired is None else f", last {formats.age(feeds.now() - watch.last_fired)} ago"
        return Cell(f"● watching{last}", "live")


class AlertList(Dialog[None]):
    DEFAULT_CSS = "AlertList #box { width: 100; height: 18; }"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up,k", "table('up')"),
        Binding("down,j", "table('down')"),
        Binding("pageup", "table('page_up')"),
        Binding("pagedown", "table('page_down')"),
        Binding("x,delete", "table('remove')"),
        Binding("r", "table('restart')"),
        Binding("enter", "table('select')"),
    ]

    def __init__(self) -> None:
        super().__init__("Alerts", "↑ ↓ choose   enter show market   x remove   r set again   esc close")
        self._table = AlertsTable()

    def body(self) -> ComposeResult:
        yield self._table

    def action_table(self, name: str) -> None:
        if self.is_active:
            getattr(self._table, f"do_{name}")()
            self.terminal.painter.hurry()
