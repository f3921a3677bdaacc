"""What one connection knows of one account: the day's replay, then whatever follows it."""

from dataclasses import dataclass
from typing import Any

from tui.model import events
from tui.model.account import Balance, Order
from tui.model.events import Event
from tui.venues.clearstreet import CURRENCY, market_of
from tui.venues.clearstreet import account_wire as wire
from tui.venues.clearstreet.positions import Positions
from tui.venues.clearstreet.rows import fill_from, locate_events, order_from

GAP, REPLAYED, ORPHAN = "gap", "replayed", "orphan"
"""Signals. The last says that a trade waits for its order, which names its symbol."""

_MOST_ORDERS = 200_000
_MOST_ORPHANS = 10_000
_LONG_AGO = 0.0


@dataclass(frozen=True, slots=True)
class Gap:
    """A sign that a message was lost. The same sign in the next replay shows that none was."""

    account: str
    cause: str


class AccountActivity:
    def __init__(self, account: str) -> None:
        self.account = account
        self.replaying = True
        self.messages = 0
        self.positions = Positions(account)
        self.order_markets: dict[str, str] = {}
        self.orphans: dict[str, tuple[wire.Trade, bool]] = {}
        """By trade id, each with whether it is history."""
        self._cursor: int | None = None
        self._latest: dict[tuple[str, str], int] = {}
        self._buying_power = Balance(CURRENCY, None, None, "buying_power", account=account)

    def on_update(self, message: wire.Message, now: float) -> list[Event]:
        """A message of an unknown type still takes its place in the sequence."""
        updates = self._updates(message, now)
        self.messages += message.sequence is not None
        return [*self._follow(message.sequence), *updates]

    def on_replay_complete(self) -> list[Event]:
        """Positions and buying power were held back, so that the day's history does not flicker past as the present."""
        self.replaying = False
        held = [events.PositionsUpdate(self.positions.rows()), events.BalancesUpdate([self._buying_power])]
        return [*held, events.Signal(REPLAYED)]

    def on_unreadable(self) -> Event:
        return self.gap(f"the message after number {self._cursor or 0} was unreadable")

    def gap(self, cause: str) -> Event:
        return events.Signal(GAP, Gap(self.account, cause))

    def take_orders(self, rows: list[Any], history: bool) -> list[Event]:
        orders = [order_from(row, self.account) for row in rows]
        for order in orders:
            self._remember(order)
        return [events.OrdersUpdate(orders, history), *self._adopt_orphans()]

    def take_trades(self, rows: list[Any], history: bool) -> list[Event]:
        trades = [wire.Trade.model_validate(row) for row in rows]
        fills, waiting = [], False
        for trade in trades:
            if market := self._market_of(trade):
                fills.append(fill_from(trade, market, self.account))
            elif trade.trade_id not in self.orphans and len(self.orphans) < _MOST_ORPHANS:
                self.orphans[trade.trade_id], waiting = (trade, history), True
        return [events.FillsUpdate(fills, history), *([events.Signal(ORPHAN)] if waiting and not history else [])]

    def _updates(self, message: wire.Message, now: float) -> list[Event]:
        data = message.payload.data
        match message.payload.type:
            case "order-update":
                return self.take_orders([data], self.replaying)
            case "trade-notice":
                return self.take_trades([data], self.replaying)
            case "position-update":
                row = wire.Position.model_validate(data)
                if self._is_latest(message, row.symbol):
                    position = self.positions.push(row, _LONG_AGO if self.replaying else now)
                    return [] if self.replaying else [events.PositionsUpdate([position])]
            case "buying-power-update":
                amount = wire.BuyingPower.model_validate(data or {}).amount
                if amount is not None and self._is_latest(message, ""):
                    self._buying_power = Balance(CURRENCY, amount, None, "buying_power", account=self.account)
                    return [] if self.replaying else [events.BalancesUpdate([self._buying_power])]
            case "locate-inventory-update":
                locate = wire.LocateInventory.model_validate(data or {})
                if locate.symbol and self._is_latest(message, locate.symbol):
                    time = message.timestamp or now
                    return locate_events(locate, market_of(locate.symbol).symbol, time, self.account)
        return []

    def _is_latest(self, message: wire.Message, symbol: str) -> bool:
        """These rows have no time or version, so only the sequence number can tell a late one."""
        if message.sequence is None:
            return True
        key = (message.payload.type, symbol)
        self._latest[key] = max(self._latest.get(key, 0), message.sequence)
        return self._latest[key] == message.sequence

    def _follow(self, sequence: int | None) -> list[Event]:
        # Assumed: the first number is the start, the step is 1, and messages may share a number.
        if sequence is None:
            return []
        cursor = sequence if self._cursor is None else self._cursor
        self._cursor = max(cursor, sequence)
        if 0 <= sequence - cursor <= 1:
            return []
        return [self.gap(f"the sequence went from {cursor} to {sequence}")]

    def _remember(self, order: Order) -> None:
        if len(self.order_markets) >= _MOST_ORDERS:
            self.order_markets = dict(list(self.order_markets.items())[_MOST_ORDERS // 2 :])
        self.order_markets[order.id] = order.market

    def _market_of(self, trade: wire.Trade) -> str | None:
        return market_of(trade.symbol).key if trade.symbol else self.order_markets.get(trade.order_id or "")

    def _adopt_orphans(self) -> list[Event]:
        adopted: list[Event] = []
        for trade, history in list(self.orphans.values()):
            if market := self._market_of(trade):
                del self.orphans[trade.trade_id]
                adopted.append(events.FillsUpdate([fill_from(trade, market, self.account)], history))
        return adopted
