"""The user's alerts, checked against each event. Only data that is live, and was just pushed, can fire one."""

import secrets
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from tui.model import events
from tui.model.alert import Alert, read_alert
from tui.model.market import Want, venue_of
from tui.model.market_data import Trade
from tui.model.numbers import divide
from tui.settings.state import State
from tui.stores.hub import Hub, Stores
from tui.stores.market import MarketStore
from tui.stores.store import Store

QUIET_SECONDS = 30.0
"""The least time between two notices of one spread or trade alert."""
_BASIS_POINTS = 10_000


@dataclass(frozen=True, slots=True)
class Firing:
    alert: Alert
    value: Decimal
    """The price, spread or size that set it off, in the alert's unit."""
    trade: Trade | None = None
    unseen: bool = False
    """The level was crossed at some time while there were no live prices."""
    skipped: int = 0
    """Times that it was met since its last notice, too soon after it for another."""


@dataclass(slots=True)
class Watch:
    id: str
    alert: Alert
    in_touch: bool = False
    """Whether live prices have come without a break since one was last compared."""
    narrow: bool = False
    """Whether the spread has been seen under the level since it last reached it."""
    last_fired: float | None = None
    skipped: int = 0


class Alerts(Store):
    def __init__(self, state: State, venues: Collection[str]) -> None:
        self.watches: dict[str, Watch] = {}
        self.unreadable: list[str] = []
        """Ids of the entries that this release cannot read. They stay as they are until the user removes them."""
        self._state = state
        self._by_market: dict[str, list[Watch]] = {}
        self._stores: Stores | None = None
        for id, entry in state.alerts.items():
            if (alert := read_alert(entry)) and venue_of(alert.market) in venues:
                self.watches[id] = Watch(id, alert)
            else:
                self.unreadable.append(id)
        self._index()

    @property
    def wants(self) -> dict[str, Want]:
        wants: dict[str, Want] = {}
        for key, watches in self._by_market.items():
            for watch in watches:
                wants[key] = wants.get(key, Want()) | watch.alert.want
        return wants

    def add(self, alert: Alert, hub: Hub) -> Watch:
        """Starts from where the market is now. One that is already there is started afresh, not doubled."""
        same = (id for id, watch in self.watches.items() if watch.alert.condition == alert.condition)
        id = next(same, None) or secrets.token_hex(4)
        watch = self.watches[id] = Watch(id, alert)
        self._save(watch, replace(alert, direction=None, fired=None))
        store = hub.market(alert.market)
        if alert.kind == "price" and (price := live_price(store)) is not None:
            self._compare(watch, [price], 0.0)
        elif alert.kind == "spread" and (spread := live_spread(store, alert.unit)) is not None:
            watch.narrow = spread < alert.level
        return watch

    def remove(self, id: str) -> None:
        self.watches.pop(id, None)
        self.unreadable = [other for other in self.unreadable if other != id]
        self._state.remove_alert(id)
        self._index()

    def hear(self, hub: Hub, source: events.Source, event: events.Event, now: float) -> Sequence[Firing]:
        """For an event that has taken effect. One about a market without alerts costs a look-up."""
        if hub.stores is not self._stores:
            self._start_over(hub.stores)
        if isinstance(event, events.MarketEvent):
            if not (watches := self._by_market.get(event.market)):
                return ()
            store = hub.market(event.market)
            return [firing for watch in watches if (firing := self._check(watch, store, event, now))]
        if source.role == "market" and isinstance(event, events.LinkChanged | events.Disconnected):
            for watch in self.watches.values():
                watch.in_touch &= venue_of(watch.alert.market) != source.venue or hub.link(source).health.live
        return ()

    def _check(self, watch: Watch, store: MarketStore, event: events.MarketEvent, now: float) -> Firing | None:
        match watch.alert.kind, event:
            case "price", events.TickerUpdate(history=False) if (price := live_price(store)) is not None:
                return self._compare(watch, [price], now)
            case "price", events.TradesUpdate(_, trades, history=False) if trades and store.health_of("trades").live:
                # A trade that arrives late, behind a newer one, says nothing about where the price is.
                newest = trades[-1] is store.tape.last
                return self._compare(watch, [trade.price for trade in trades], now) if newest else None
            case "price", events.StreamStopped(_, "ticker", cause) if cause:
                watch.in_touch = False
            case "spread", events.BookDelta() | events.BookSnapshot():
                return self._widened(watch, live_spread(store, watch.alert.unit), now)
            case "trade", events.TradesUpdate(_, trades, history=False) if store.health_of("trades").live:
                return self._traded(watch, trades, now)
        return None

    def _compare(self, watch: Watch, prices: Sequence[Decimal], now: float) -> Firing | None:
        for price in prices:
            alert, unseen, watch.in_touch = watch.alert, not watch.in_touch, True
            if alert.direction is None:
                if price != alert.level:
                    self._save(watch, replace(alert, direction="up" if price < alert.level else "down"))
            elif price >= alert.level if alert.direction == "up" else price <= alert.level:
                self._save(watch, replace(alert, fired=now))
                return Firing(watch.alert, price, unseen=unseen)
        return None

    def _widened(self, watch: Watch, spread: Decimal | None, now: float) -> Firing | None:
        if spread is None:
            return None
        was_narrow, watch.narrow = watch.narrow, spread < watch.alert.level
        return (
            self._unless_too_soon(watch, Firing(watch.alert, spread), now) if was_narrow and not watch.narrow else None
        )

    def _traded(self, watch: Watch, trades: Sequence[Trade], now: float) -> Firing | None:
        alert = watch.alert
        sized = ((trade.quantity * (trade.price if alert.unit == "quote" else 1), trade) for trade in trades)
        if not (large := [pair for pair in sized if pair[0] >= alert.level]):
            return None
        watch.skipped += len(large) - 1
        return self._unless_too_soon(watch, Firing(alert, *max(large, key=lambda pair: pair[0])), now)

    def _unless_too_soon(self, watch: Watch, firing: Firing, now: float) -> Firing | None:
        self.touch()
        if watch.last_fired is not None and 0 <= now - watch.last_fired < QUIET_SECONDS:
            watch.skipped += 1
            return None
        firing, watch.last_fired, watch.skipped = replace(firing, skipped=watch.skipped), now, 0
        return firing

    def _start_over(self, stores: Stores) -> None:
        """A seek in a replay swaps the stores. That is a jump in time, not a move of the market."""
        if self._stores is not None:
            for watch in self.watches.values():
                watch.narrow = False
                if watch.alert.fired is None:
                    watch.alert = replace(watch.alert, direction=None)
        self._stores = stores

    def _save(self, watch: Watch, alert: Alert) -> None:
        """Keys that a later release added to the entry are kept."""
        watch.alert = alert
        self._state.add_alert(watch.id, self._state.alerts.get(watch.id, {}) | alert.stored())
        self._index()

    def _index(self) -> None:
        self._by_market = {}
        for watch in self.watches.values():
            if watch.alert.fired is None:
                self._by_market.setdefault(watch.alert.market, []).append(watch)
        self.touch()


def live_price(store: MarketStore) -> Decimal | None:
    return store.last_price if store.health_of("ticker").live else None


def live_spread(store: MarketStore, unit: str) -> Decimal | None:
    book = store.book
    if not store.health.live or (spread := book.spread) is None or not (mid := book.mid):
        return None
    return divide(spread * _BASIS_POINTS, mid) if unit == "bp" else spread
