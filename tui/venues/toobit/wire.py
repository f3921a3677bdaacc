"""Toobit's market messages. Any time, id or counter can be a number or a string."""

from typing import Annotated, Any, NotRequired

from pydantic import AliasChoices, BeforeValidator, Field, StrictBool, StringConstraints, TypeAdapter
from typing_extensions import TypedDict

from tui.venues.common.fields import Counter, Id, LevelPairs, MaybeAmount, MaybeUnsigned, Millis, Name, Unsigned, Wire

Whole = Counter | Annotated[str, StringConstraints(pattern=r"^[0-9]{0,19}$")] | None


def either(*names: str) -> Any:
    """An optional field that the venue spells in several ways."""
    return Field(None, validation_alias=AliasChoices(*names))


class Levels(TypedDict):
    b: NotRequired[LevelPairs]
    a: NotRequired[LevelPairs]
    o: NotRequired[Whole]


class BookFrame(TypedDict):
    """A plain dict, read straight from the text: this is the hot path."""

    symbol: str
    topic: str
    f: NotRequired[StrictBool | None]
    sendTime: NotRequired[Whole]
    data: list[Levels]


read_book_text = TypeAdapter(BookFrame).validator.validate_json
read_book = TypeAdapter(BookFrame).validate_python


class Depth(Wire):
    bids: LevelPairs = Field(alias="b")
    asks: LevelPairs = Field(alias="a")


class Params(Wire):
    interval: Name = Field("", alias="klineType")


class Push(Wire):
    topic: Name
    symbol: Name | None = None
    first: StrictBool | None = Field(None, alias="f")
    params: Params | None = None
    data: list[dict[str, Any]] | dict[str, Any]

    @property
    def rows(self) -> list[dict[str, Any]]:
        return self.data if isinstance(self.data, list) else [self.data]


class Print(Wire):
    time: Millis = Field(alias="t")
    price: Unsigned = Field(alias="p")
    size: Unsigned = Field(alias="q")


class StreamTrade(Print):
    id: Id = Field(alias="v")
    # Assumed: true is a taker's buy, as the documentation says. One third party reads it the other way.
    taker_bought: StrictBool = Field(alias="m")


class RestTrade(Print):
    buyer_was_maker: StrictBool = Field(alias="ibm")


class Kline(Wire):
    time: Millis = Field(alias="t")
    open: Unsigned = Field(alias="o")
    high: Unsigned = Field(alias="h")
    low: Unsigned = Field(alias="l")
    close: Unsigned = Field(alias="c")
    volume: Unsigned = Field(alias="v")
    quote_volume: MaybeUnsigned = Field(None, alias="qv")


def _name_columns(row: Any) -> Any:
    return dict(zip(("t", "o", "h", "l", "c", "v", "T", "qv"), row, strict=False)) if isinstance(row, list) else row


class Quote(Wire):
    symbol: Name | None = Field(None, alias="s")
    bid: MaybeUnsigned = Field(None, alias="b")
    ask: MaybeUnsigned = Field(None, alias="a")


class Day(Quote):
    time: Millis | None = Field(None, alias="t")
    last: MaybeUnsigned = Field(alias="c")
    open: MaybeUnsigned = Field(None, alias="o")
    high: MaybeUnsigned = Field(None, alias="h")
    low: MaybeUnsigned = Field(None, alias="l")
    volume: MaybeUnsigned = Field(None, alias="v")
    quote_volume: MaybeUnsigned = Field(None, alias="qv")


class Mark(Wire):
    symbol: Name | None = either("symbolId", "symbol")
    price: MaybeUnsigned = either("price", "markPrice")


class Funding(Wire):
    symbol: Name
    rate: MaybeAmount
    next_time: Millis | None = Field(None, alias="nextFundingTime")


class Time(Wire):
    time: Millis = Field(alias="serverTime")


class Filter(Wire):
    type: str = Field("", alias="filterType")
    tick: MaybeUnsigned = Field(None, alias="tickSize")
    step: MaybeUnsigned = Field(None, alias="stepSize")


class Listed(Wire):
    symbol: Name
    status: Name = "TRADING"
    quote: Name = Field(alias="quoteAsset")
    filters: list[Filter] = Field(default_factory=list)


class Pair(Listed):
    base: Name = Field(alias="baseAsset")


class Contract(Listed):
    underlying: Name
    margin: Name | None = Field(None, alias="marginToken")
    multiplier: Unsigned = Field(alias="contractMultiplier")
    inverse: StrictBool = False


class ExchangeInfo(Wire):
    symbols: list[Any] = Field(default_factory=list)
    contracts: list[Any] = Field(default_factory=list)


read_stream_trades = TypeAdapter(list[StreamTrade]).validate_python
read_rest_trades = TypeAdapter(list[RestTrade]).validate_python
read_klines = TypeAdapter(list[Annotated[Kline, BeforeValidator(_name_columns)]]).validate_python
read_days = TypeAdapter(list[Day]).validate_python
read_quotes = TypeAdapter(list[Quote]).validate_python
read_marks = TypeAdapter(list[Mark]).validate_python
read_fundings = TypeAdapter(list[Funding]).validate_python
