"""Orders, fills, positions and balances. None means that the venue did not say; it never means zero.

`account` tells apart the wallets or sub-accounts of one venue. `updated` is on the venue's clock.
"""

from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from tui.model.market_data import Side

ENDED_UNSEEN = "closed"
"""The status of an order that left the venue's open list without a word on how it ended."""

FINAL_STATUSES = frozenset({"filled", "cancelled", "rejected", "expired", "triggered", ENDED_UNSEEN})


@dataclass(frozen=True, slots=True)
class Order:
    id: str
    market: str
    side: Side | None
    type: str | None
    """Lower case with underscores: `limit`, `market`, `stop_loss`, `take_profit`, `trailing_stop`..."""
    status: str
    price: Decimal | None
    quantity: Decimal | None
    filled: Decimal | None
    average_price: Decimal | None = None
    trigger_price: Decimal | None = None
    trigger: str = ""
    """What fires it, in words: `mark price`, `trails 1.5%`."""
    time_in_force: str | None = None
    client_id: str | None = None
    reason: str = ""
    created: float | None = None
    updated: float | None = None
    version: int | None = None
    final: bool = False
    """Set where the status is the venue's own word for an ending."""
    account: str = ""

    @property
    def key(self) -> tuple[str, ...]:
        return (self.account, self.market, self.id)

    @property
    def is_open(self) -> bool:
        return not self.final and self.status not in FINAL_STATUSES

    @property
    def remaining(self) -> Decimal | None:
        return None if self.quantity is None else self.quantity - (self.filled or 0)


@dataclass(frozen=True, slots=True)
class Fill:
    id: str
    order_id: str | None
    market: str
    time: float
    side: Side | None
    price: Decimal
    quantity: Decimal
    fee: Decimal | None = None
    fee_asset: str | None = None
    maker: bool | None = None
    realised: Decimal | None = None
    account: str = ""

    @property
    def key(self) -> tuple[str, ...]:
        """Both sides of a self-trade can share an id, so the order counts too."""
        return (self.account, self.market, self.id, self.order_id or "")


@dataclass(frozen=True, slots=True)
class Position:
    market: str
    side: Literal["long", "short"]
    quantity: Decimal
    """Never negative. Zero closes the position."""
    entry_price: Decimal | None
    currency: str | None = None
    mark_price: Decimal | None = None
    unrealised: Decimal | None = None
    realised: Decimal | None = None
    leverage: Decimal | None = None
    margin_mode: str | None = None
    liquidation_price: Decimal | None = None
    hedged: bool = False
    """Whether a long and a short can be held at once. If not, one replaces the other."""
    updated: float | None = None
    account: str = ""

    @property
    def key(self) -> tuple[str, ...]:
        return (self.account, self.market, self.side if self.hedged else "")

    def pnl_at(self, price: Decimal) -> Decimal | None:
        if self.entry_price is None:
            return None
        gain = (price - self.entry_price) * self.quantity
        return gain if self.side == "long" else -gain


@dataclass(frozen=True, slots=True)
class Balance:
    asset: str
    free: Decimal | None
    locked: Decimal | None
    kind: Literal["asset", "buying_power", "equity", "locate", "credit"] = "asset"
    """Only `asset` rows are holdings that may be added up."""
    updated: float | None = None
    account: str = ""

    @property
    def key(self) -> tuple[str, ...]:
        return (self.account, self.kind, self.asset)

    @property
    def total(self) -> Decimal | None:
        return None if self.free is None or self.locked is None else self.free + self.locked


@dataclass(frozen=True, slots=True)
class Activity:
    """A line of the activity log. A later one with the same id replaces it."""

    id: str
    time: float
    kind: str
    text: str
    amount: Decimal | None = None
    asset: str | None = None
    account: str = ""
