"""What an account holds, in human units. Times are Unix seconds."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from tui.simulator.market.records import Side

Status = Literal["pending", "open", "partially_filled", "filled", "cancelled", "rejected", "expired", "triggered"]
Plan = Literal["stop", "take_profit", "stop_loss", "trailing"]
Direction = Literal["long", "short"]
ZERO = Decimal(0)


@dataclass
class Order:
    """An order with a `plan` waits, `open`, for its trigger; it then ends `triggered` and places a `child_id`."""

    id: int
    symbol: str
    side: Side
    quantity: Decimal
    price: Decimal | None  # None: at market
    created: float
    updated: float
    status: Status = "open"
    filled: Decimal = ZERO
    filled_value: Decimal = ZERO
    locked: Decimal = ZERO  # funds held for what is unfilled
    reduce_only: bool = False
    plan: Plan | None = None
    trigger_price: Decimal | None = None
    trail: Decimal | None = None  # a distance in price
    child_id: int | None = None
    reason: str = ""
    version: int = 0

    @property
    def client_id(self) -> str:
        return f"demo-{self.id}"

    @property
    def type(self) -> Literal["limit", "market"]:
        return "market" if self.price is None else "limit"

    @property
    def is_open(self) -> bool:
        return self.status in ("pending", "open", "partially_filled")

    @property
    def remaining(self) -> Decimal:
        return self.quantity - self.filled

    @property
    def average_price(self) -> Decimal | None:
        return round(self.filled_value / self.filled, 8) if self.filled else None


@dataclass(frozen=True)
class Fill:
    id: int
    order_id: int
    symbol: str
    time: float
    side: Side
    price: Decimal
    quantity: Decimal
    fee: Decimal
    fee_asset: str
    maker: bool
    realised_pnl: Decimal


@dataclass
class Position:
    symbol: str
    side: Direction
    leverage: int
    quantity: Decimal = ZERO
    entry_price: Decimal = ZERO
    realised_pnl: Decimal = ZERO
    margin: Decimal = ZERO

    @property
    def signed_quantity(self) -> Decimal:
        return self.quantity if self.side == "long" else -self.quantity

    @property
    def liquidation_price(self) -> Decimal:
        """Where nine tenths of the margin are lost. The simulator never acts on it."""
        move = self.entry_price * Decimal("0.9") / self.leverage
        return round(self.entry_price - move if self.side == "long" else self.entry_price + move, 8)

    def unrealised_pnl(self, mark: Decimal) -> Decimal:
        return (mark - self.entry_price) * self.signed_quantity


@dataclass
class Balance:
    asset: str
    free: Decimal = ZERO
    locked: Decimal = ZERO  # by open orders, and as the margin of positions

    @property
    def total(self) -> Decimal:
        return self.free + self.locked


@dataclass(frozen=True)
class Transfer:
    """A deposit, or with a negative amount a withdrawal."""

    id: int
    time: float
    asset: str
    amount: Decimal


@dataclass(frozen=True)
class Event:
    """One step in an account's life, with copies of all that it changed."""

    time: float
    order: Order | None = None
    fill: Fill | None = None
    transfer: Transfer | None = None
    positions: tuple[Position, ...] = ()  # one that has just closed has a quantity of zero
    balances: tuple[Balance, ...] = ()
