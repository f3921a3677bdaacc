"""Binance's market messages. Keys differ only by letter case, so each is named by its alias."""

from typing import Annotated, Any, NotRequired

from pydantic import BeforeValidator, Field, StrictBool, TypeAdapter
from typing_extensions import TypedDict

from tui.venues.common.fields import Counter, LevelPairs, MaybeUnsigned, Millis, Name, Unsigned, Wire


class Diff(TypedDict):
    """A plain dict, read straight from the text: this is the hot path."""

    s: str
    E: NotRequired[Counter]
    U: Counter
    u: Counter
    b: LevelPairs
    a: LevelPairs


class _DiffFrame(TypedDict):
    data: Diff


read_diff_frame = TypeAdapter(_DiffFrame).validator.validate_json
read_diff = TypeAdapter(Diff).validate_python


class Depth(Wire):
    last_update_id: Counter = Field(alias="lastUpdateId")
    bids: LevelPairs
    asks: LevelPairs


class AggTrade(Wire):
    id: Counter = Field(alias="a")
    price: Unsigned = Field(alias="p")
    quantity: Unsigned = Field(alias="q")
    time: Millis = Field(alias="T")
    buyer_was_maker: StrictBool = Field(alias="m")


class Kline(Wire):
    time: Millis = Field(alias="t")
    interval: Name = Field("", alias="i")
    open: Unsigned = Field(alias="o")
    high: Unsigned = Field(alias="h")
    low: Unsigned = Field(alias="l")
    close: Unsigned = Field(alias="c")
    volume: Unsigned = Field(alias="v")
    quote_volume: MaybeUnsigned = Field(None, alias="q")


def _name_columns(row: Any) -> Any:
    return dict(zip("tohlcvTq", row, strict=False)) if isinstance(row, list) else row


class StreamTicker(Wire):
    time: Millis | None = Field(None, alias="E")
    last: MaybeUnsigned = Field(alias="c")
    open: MaybeUnsigned = Field(None, alias="o")
    high: MaybeUnsigned = Field(None, alias="h")
    low: MaybeUnsigned = Field(None, alias="l")
    volume: MaybeUnsigned = Field(None, alias="v")
    quote_volume: MaybeUnsigned = Field(None, alias="q")
    bid: MaybeUnsigned = Field(None, alias="b")
    ask: MaybeUnsigned = Field(None, alias="a")


class RestTicker(Wire):
    symbol: Name
    time: Millis | None = Field(None, alias="closeTime")
    last: MaybeUnsigned = Field(alias="lastPrice")
    open: MaybeUnsigned = Field(None, alias="openPrice")
    high: MaybeUnsigned = Field(None, alias="highPrice")
    low: MaybeUnsigned = Field(None, alias="lowPrice")
    volume: MaybeUnsigned = None
    quote_volume: MaybeUnsigned = Field(None, alias="quoteVolume")
    bid: MaybeUnsigned = Field(None, alias="bidPrice")
    ask: MaybeUnsigned = Field(None, alias="askPrice")


class Filter(Wire):
    type: str = Field("", alias="filterType")
    tick: MaybeUnsigned = Field(None, alias="tickSize")
    step: MaybeUnsigned = Field(None, alias="stepSize")


class Symbol(Wire):
    symbol: Name
    status: Name = "TRADING"
    base: Name = Field(alias="baseAsset")
    quote: Name = Field(alias="quoteAsset")
    filters: list[Filter] = Field(default_factory=list)

    def filter(self, name: str) -> Filter:
        return next((rule for rule in self.filters if rule.type == name), Filter.model_validate({}))


class ExchangeInfo(Wire):
    symbols: list[Symbol]


read_trades = TypeAdapter(list[AggTrade]).validate_python
read_klines = TypeAdapter(list[Annotated[Kline, BeforeValidator(_name_columns)]]).validate_python
read_tickers = TypeAdapter(list[RestTicker]).validate_python
