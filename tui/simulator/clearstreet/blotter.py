"""One account's trading day as Clear Street keeps it: rows for REST, and sequenced messages for the replay."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from tui.simulator.account.account import Account
from tui.simulator.account.records import ZERO, Event, Fill, Order, Position
from tui.simulator.calls import Json, milliseconds

ENTITY_ID = "900000"
LOCATED = Decimal(5000)  # shares of each symbol
STATUSES = {"open": "new", "pending": "pending-new", "partially_filled": "partially-filled", "cancelled": "canceled"}
REASONS = {"open": "place", "cancelled": "cancel", "rejected": "reject"}


def number(value: Decimal) -> float:
    """For the wire alone. Six places of any simulated amount fit a float, which prints them unchanged."""
    return float(round(value, 6))


def signed(fill: Fill) -> Decimal:
    return fill.quantity if fill.side == "buy" else -fill.quantity


class Message(NamedTuple):
    sequence: int
    type: str
    data: Json


class Blotter:
    def __init__(self, account: Account, index: int, shared_sequences: Callable[[], bool]) -> None:
        self.account = account
        self.id, self.number = str(100_000 + index), f"ACC{index + 1:04}"
        self.names = {"account_id": self.id, "account_number": self.number}
        self._shared_sequences = shared_sequences
        self._placed: dict[int, Json] = {}  # what was true of each order when it was placed
        self._begin()
        self._recall_history()

    @property
    def buying_power(self) -> Decimal:
        return self.account.balances["USD"].free * 2

    def held(self, symbol: str) -> Position:
        """With a quantity of zero when flat."""
        positions = self.account.positions
        return positions.get((symbol, "long")) or positions.get((symbol, "short")) or Position(symbol, "long", 1)

    def carry(self, symbol: str, quantity: Decimal, price: Decimal) -> None:
        """Add a position from an earlier day, of which the replay knows nothing."""
        position = Position(symbol, "long" if quantity > 0 else "short", 1, abs(quantity), price)
        self.account.positions[symbol, position.side] = position
        self.overnight[symbol], self.running[symbol] = replace(position), quantity

    def new_day(self) -> list[Message]:
        """Forget all but the open orders, and number from 1 again."""
        self._begin()
        for position in list(self.account.positions.values()):
            self.carry(position.symbol, position.signed_quantity, position.entry_price)
        self._placed = {order.id: self._placed[order.id] for order in self.account.open_orders}
        return self._add([("order-update", self._order(order)) for order in self.account.open_orders])

    def record(self, event: Event) -> list[Message]:
        updates = self._activity(event.order, event.fill) if event.order else []
        for symbol in {position.symbol for position in event.positions}:
            updates += self._holding(symbol, any(position.side == "short" for position in event.positions))
        return self._add(updates + ([self._funds()] if event.balances else []))

    def position(self, symbol: str) -> Json:
        held = self.held(symbol)
        cost = number(held.entry_price)
        return self.names | {"symbol": symbol, "quantity": f"{held.signed_quantity:f}", "average_cost": cost}

    def locates(self, symbol: str) -> Json:
        used = max(-self.held(symbol).signed_quantity, ZERO)
        amounts = {"available": f"{max(LOCATED - used, ZERO):f}", "reserved": "0", "used": f"{used:f}"}
        return self.names | {"symbol": symbol} | amounts

    def _begin(self) -> None:
        self.sequence = 0
        self.journal: list[Message] = []
        self.orders: dict[str, Json] = {}
        self.trades: dict[str, Json] = {}
        self.fills: list[Fill] = []
        self.overnight: dict[str, Position] = {}
        self.running: dict[str, Decimal] = {}  # the net size of each symbol held or traded today

    def _recall_history(self) -> None:
        """The account's invented past came before anyone listened. Each of its orders fills at most once."""
        fills = {fill.order_id: fill for fill in self.account.fills}
        for order in self.account.orders.values():
            if order.version > 1:
                new = replace(order, status="open", version=1, filled=ZERO, updated=order.created)
                self._add(self._activity(new, None))
            self._add(self._activity(order, fills.get(order.id)))
        for symbol, size in self.running.items():
            self._add(self._holding(symbol, size < 0))
        self._add([self._funds()])

    def _activity(self, order: Order, fill: Fill | None) -> list[tuple[str, Json]]:
        # A plan that has fired lives on as the order that it placed.
        row = self._order(replace(order, status="cancelled") if order.status == "triggered" else order)
        if fill is None:
            return [("order-update", row)]
        self.fills.append(fill)
        self.running[fill.symbol] = self.running.get(fill.symbol, ZERO) + signed(fill)
        trade = self.trades[str(fill.id)] = self.names | {
            "trade_id": str(fill.id),
            "order_id": row["order_id"],
            "created_at": milliseconds(fill.time),
            "symbol": fill.symbol,
            "side": row["side"],
            "quantity": f"{fill.quantity:f}",
            "price": f"{fill.price:f}",
            "running_position": f"{self.running[fill.symbol]:f}",
        }
        return [("order-update", row), ("trade-notice", trade)]

    def _order(self, order: Order) -> Json:
        size = self.running.get(order.symbol, ZERO)
        side = "sell-short" if order.side == "sell" and size < order.quantity else order.side
        placed = self._placed.setdefault(order.id, {"side": side, "running_position": f"{size:f}"})
        optional = {
            "price": order.price and f"{order.price:f}",
            "stop_price": order.trigger_price and f"{order.trigger_price:f}",
            "average_price": order.average_price and number(order.average_price),
            "text": order.reason,
        }
        row = self.orders[str(order.id)] = {
            "order_id": str(order.id),
            "reference_id": order.client_id,
            **self.names,
            "created_at": milliseconds(order.created),
            "updated_at": milliseconds(order.updated),
            "version": order.version,
            "symbol": order.symbol,
            "order_type": order.type if not order.plan else "stop-limit" if order.price else "stop",
            "time_in_force": "day",
            "state": "open" if order.is_open else "rejected" if order.status == "rejected" else "closed",
            "status": STATUSES.get(order.status, order.status),
            "quantity": f"{order.quantity:f}",
            "filled_quantity": f"{order.filled:f}",
            "order_update_reason": REASONS.get(order.status, "execution-report"),
            "strategy": {"type": "sor"},
            **placed,
            **{key: value for key, value in optional.items() if value},
        }
        return row

    def _holding(self, symbol: str, short: bool) -> list[tuple[str, Json]]:
        locates = [("locate-inventory-update", self.locates(symbol))] if short else []
        return [("position-update", self.position(symbol)), *locates]

    def _funds(self) -> tuple[str, Json]:
        return "buying-power-update", self.names | {"amount": number(self.buying_power)}

    def _add(self, updates: list[tuple[str, Json]]) -> list[Message]:
        messages = []
        for index, (kind, data) in enumerate(updates):
            self.sequence += not (index and self._shared_sequences())
            messages.append(Message(self.sequence, kind, data))
        self.journal += messages
        return messages
