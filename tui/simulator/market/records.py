"""What a market tells about itself, in human units. Times are Unix seconds."""

from decimal import Decimal
from typing import Literal, NamedTuple

from tui.simulator.market.book import Change

Side = Literal["buy", "sell"]
Level = tuple[Decimal, Decimal]


class BookState(NamedTuple):
    bids: list[Level]
    asks: list[Level]


class Trade(NamedTuple):
    id: int
    time: float
    price: Decimal
    quantity: Decimal
    side: Side  # the aggressor's
    sequence: int  # the book's, just after the trade


class Candle(NamedTuple):
    time: int
    open: Decimal
    high: Decimal
    low: Decimal
    close: Decimal
    volume: Decimal
    quote_volume: Decimal
    buy_volume: Decimal
    buy_quote_volume: Decimal
    trades: int


class Ticker(NamedTuple):
    """The last 24 hours."""

    last: Decimal
    open: Decimal
    high: Decimal
    low: Decimal
    volume: Decimal
    quote_volume: Decimal
    trades: int
    bid: Level | None
    ask: Level | None


class Update(NamedTuple):
    """All that happened in a market since it last published. Changes are in ticks and lots."""

    time: float
    changes: list[Change]
    trades: list[Trade]
