"""Alerts on any screen: asks for the data that they need, and turns each firing into a notice and the bell."""

from decimal import Decimal
from typing import TYPE_CHECKING

from tui.model.alert import Alert
from tui.model.events import Event, Source
from tui.model.market import Market
from tui.stores.alerts import Alerts, Firing
from tui.ui import formats
from tui.venues import VENUES

if TYPE_CHECKING:
    from tui.ui.app import TerminalApp

_MOST_TOLD_APART = 3
_NOTICE_SECONDS = 30.0
_WILL = {"up": "rises to", "down": "falls to", None: "crosses"}


class Alerting:
    def __init__(self, app: "TerminalApp") -> None:
        self.alerts = Alerts(app.desk.state, [name for name, venue in VENUES.items() if venue.has_market_data])
        self._app = app
        self._due: list[Firing] = []
        app.desk.feeds.hub.observe(self._heard)
        self.changed()

    def changed(self) -> None:
        self._app.desk.want("alerts", self.alerts.wants)

    def _heard(self, source: Source, event: Event) -> None:
        feeds = self._app.desk.feeds
        if self.alerts.watches and (firings := self.alerts.hear(feeds.hub, source, event, feeds.now())):
            if not self._due:
                self._app.call_later(self._tell)
            self._due += firings

    def _tell(self) -> None:
        """A jump through many levels rings once."""
        app, due, self._due = self._app, self._due, []
        texts = [firing_text(firing, app.desk.feeds.hub.definition(firing.alert.market)) for firing in due]
        if len(texts) > _MOST_TOLD_APART:
            texts = [f"{texts[0]}. {len(texts) - 1} more fired: press {app.keymap.label('list_alerts')} to see them"]
        for text in texts:
            app.notify(text, title="Alert", severity="warning", timeout=_NOTICE_SECONDS)
        app.bell()
        self.changed()


def measure_text(value: Decimal, alert: Alert, market: Market) -> str:
    """A level, or what is compared with it, with its unit."""
    if alert.kind == "price":
        return formats.price(value, market)
    if alert.unit == "bp":
        return f"{formats.exact(value) if value == alert.level else formats.fixed(value, 2)} bp"
    if alert.unit == "base":
        return f"{formats.exact(value)} {market.base}"
    rounded = alert.kind == "trade" and value != alert.level
    return f"{formats.fixed(value) if rounded else formats.exact(value)} {market.quote}"


def condition_text(alert: Alert, market: Market) -> str:
    level = measure_text(alert.level, alert, market)
    if alert.kind == "price":
        return f"price {_WILL[alert.direction]} {level}"
    return f"spread widens to {level}" if alert.kind == "spread" else f"a trade of {level} or more"


def firing_text(firing: Firing, market: Market) -> str:
    alert = firing.alert
    level, value = measure_text(alert.level, alert, market), measure_text(firing.value, alert, market)
    if alert.kind == "price":
        when = " while there were no live prices" * firing.unseen
        return f"{alert.market} {'rose' if alert.direction == 'up' else 'fell'} to {level}{when}, now {value}"
    more = f" (and {firing.skipped:,} more not announced)" * bool(firing.skipped)
    if firing.trade is None:
        return f"{alert.market} spread widened to {value}{more}"
    return (
        f"{alert.market} {firing.trade.side or 'trade'} of {value} at {formats.price(firing.trade.price, market)}{more}"
    )
