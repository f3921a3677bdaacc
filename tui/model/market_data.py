"""Trades, candles and tickers. Sizes are in the base asset; None means that the venue did not say."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from tui.model.numbers import divide

Side = Literal["buy", "sell"]
Channel = Literal["book", "trades", "candles", "ticker"]


def opposite(side: Side) -> Side:
    return "sell" if side == "buy" else "buy"


@dataclass(frozen=True, slots=True)
class Trade:
    id: str
    time: float
    price: Decimal
    quantity: Decimal
    side: Side | None
    """The aggressor's."""
    sequence: int = 0
    """Orders trades that share a time, where the venue numbers them."""


@dataclass(frozen=True, slots=True)
class Candle:
    time: float
    """When it opened."""
    open: Decimal
    high: Decimal
    low: Decimal
    close: Decimal
    volume: Decimal
    quote_volume: Decimal | None = None


@dataclass(frozen=True, slots=True)
class Ticker:
    """The last 24 hours."""

    time: float | None = None
    last: Decimal | None = None
    open: Decimal | None = None
    high: Decimal | None = None
    low: Decimal | None = None
    volume: Decimal | None = None
    quote_volume: Decimal | None = None
    bid: Decimal | None = None
    ask: Decimal | None = None

    @property
    def change(self) -> Decimal | None:
        """As a fraction of the opening price."""
        return divide(self.last - self.open, self.open) if self.last is not None and self.open else None
