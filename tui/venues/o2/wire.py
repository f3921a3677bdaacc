"""O2's market messages. Amounts are still raw."""

from typing import Annotated, Any

from pydantic import AfterValidator, Field, PlainValidator, TypeAdapter

from tui.model.market_data import Side
from tui.venues.common.fields import Id, MaybeUnsigned, Name, Unsigned, Wire, loads
from tui.venues.o2.units import normal_id, raw_integer, seconds

_SIDES: dict[str, Side] = {"buy": "buy", "sell": "sell"}
_MOST_DECIMALS = 30

RawLevels = list[tuple[int, int]]


def _side(value: Any) -> Side | None:
    if not isinstance(value, str | None):
        raise ValueError("not a side")
    return _SIDES.get((value or "").lower())


HexId = Annotated[Name, AfterValidator(normal_id)]
Time = Annotated[float, PlainValidator(seconds)]
AnySide = Annotated[Side | None, PlainValidator(_side)]
_Digits = Annotated[int, Field(ge=0, le=_MOST_DECIMALS)]


class Asset(Wire):
    symbol: Name
    asset: HexId
    decimals: _Digits
    max_precision: _Digits | None = None


class Pair(Wire):
    market_id: HexId
    base: Asset
    quote: Asset


class Markets(Wire):
    markets: list[Pair]


class Trade(Wire):
    trade_id: Id
    side: AnySide = None
    price: Unsigned
    quantity: Unsigned
    timestamp: Time
    trader_side: Name | None = None


class Trades(Wire):
    trades: list[Trade]


class Bar(Wire):
    # Assumed: this is when the bar opened.
    timestamp: Time
    open: Unsigned
    high: Unsigned
    low: Unsigned
    close: Unsigned
    buy_volume: Unsigned
    sell_volume: Unsigned


class Bars(Wire):
    bars: list[Bar]


class Ticker(Wire):
    timestamp: Time | None = None
    last: MaybeUnsigned = None
    open: MaybeUnsigned = None
    high: MaybeUnsigned = None
    low: MaybeUnsigned = None
    bid: MaybeUnsigned = None
    ask: MaybeUnsigned = None
    base_volume: MaybeUnsigned = None
    quote_volume: MaybeUnsigned = None


read_tickers = TypeAdapter(list[Ticker]).validate_python


def read_sides(book: Any, signed: bool) -> tuple[RawLevels, RawLevels]:
    """Bids and asks, read without a model: this is the hot path."""
    if type(book) is not dict:
        raise ValueError("not an order book")
    return _levels(book.get("buys", []), signed), _levels(book.get("sells", []), signed)


def _levels(rows: Any, signed: bool) -> RawLevels:
    if type(rows) is not list:
        raise ValueError("not a list of levels")
    levels = []
    for row in rows:
        if type(row) is dict:
            price, size = raw_integer(row.get("price")), raw_integer(row.get("quantity"))
        elif type(row) is list:
            price, size = map(raw_integer, row)
        else:
            raise ValueError("not a level")
        if price < 0 or (size < 0 and not signed):
            raise ValueError("a negative price or size")
        levels.append((price, size))
    return levels


def read_frame(body: str) -> dict[str, Any] | None:
    """None for the answer to a ping, which is not JSON. A turbo frame is of another book, so it reads as empty."""
    if body.strip() == "PONG":
        return None
    message = loads(body)
    if type(message) is not dict:
        raise ValueError("not a message")
    return {} if message.get("turbo") else message
