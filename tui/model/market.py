"""What a market is, and how much of one the user wants."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Literal

from tui.model.market_data import Channel

MarketKind = Literal["spot", "perpetual", "equity"]


@dataclass(frozen=True, slots=True)
class Market:
    venue: str
    symbol: str
    """Our spelling: `BTC/USDT`, `BTC/USDT:USDT`, `AAPL`."""
    native: str
    """The venue's spelling or id, as its messages carry it."""
    base: str
    quote: str
    tick: Decimal | None = None
    step: Decimal | None = None
    kind: MarketKind = "spot"
    contract_size: Decimal | None = None
    """Coins in one contract, where the venue counts in contracts."""
    extra: Mapping[str, str] = field(default_factory=dict, hash=False)
    """Whatever else the venue's own decoder needs."""
    key: str = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "key", f"{self.venue}:{self.symbol}")

    def with_digits(self, tick: Decimal | None, step: Decimal | None) -> "Market":
        """Fills in only what the venue did not list."""
        return replace(self, tick=self.tick or tick, step=self.step or step)


def venue_of(key: str) -> str:
    return key.partition(":")[0]


def symbol_of(key: str) -> str:
    return key.partition(":")[2]


@dataclass(frozen=True, slots=True)
class Want:
    """The data wanted for one market. The ticker always comes."""

    book: bool = False
    trades: bool = False
    intervals: frozenset[str] = frozenset()
    older: tuple[str, float] | None = None
    """An interval and a time: load the page of candles before it."""

    def includes(self, channel: Channel) -> bool:
        return {"book": self.book, "trades": self.trades, "candles": bool(self.intervals), "ticker": True}[channel]

    def __or__(self, other: "Want") -> "Want":
        return Want(
            self.book or other.book,
            self.trades or other.trades,
            self.intervals | other.intervals,
            self.older or other.older,
        )


Wants = Mapping[str, Want]
"""By market key, most urgent first."""

TICKER_ONLY = Want()


def everything(*intervals: str) -> Want:
    return Want(book=True, trades=True, intervals=frozenset(intervals))
