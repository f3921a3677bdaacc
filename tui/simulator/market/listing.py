"""What a simulated market is, and how it behaves."""

from dataclasses import dataclass
from decimal import Context, Decimal
from typing import Literal

Amount = Decimal | str | int
EXACT = Context(prec=100)


@dataclass(frozen=True)
class Listing:
    """`symbol` is canonical: `BTC/USDT`, `BTC/USDT:USDT` for a perpetual, `AAPL` for an equity."""

    symbol: str
    price: Amount
    tick: Amount
    step: Amount
    size: Amount | None = None  # a typical level, in the base asset
    levels: int = 60  # a side
    spread: int = 1  # in ticks
    spacing: float | None = None  # mean ticks between levels
    edit_rate: float = 8.0  # book changes a second
    trade_rate: float = 0.5  # small trades a second, besides those that move the price
    lulls: float = 0.0  # share of minutes without a trade

    @property
    def kind(self) -> Literal["spot", "perpetual", "equity"]:
        if ":" in self.symbol:
            return "perpetual"
        return "spot" if "/" in self.symbol else "equity"

    @property
    def base(self) -> str:
        return self.symbol.partition("/")[0]

    @property
    def quote(self) -> str:
        return self.symbol.partition("/")[2].partition(":")[0] or "USD"


def whole_units(amount: Amount, unit: Decimal) -> int:
    """How many ticks or lots `amount` is."""
    units, rest = EXACT.divmod(Decimal(amount), unit)
    if rest or units < 0:
        raise ValueError(f"{amount} is not a whole number of {unit:f}: round it, or add a market with a finer unit")
    return int(units)
