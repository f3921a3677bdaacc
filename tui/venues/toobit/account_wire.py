"""Toobit's account messages. An event and the REST row for the same thing are read into the same field names."""

from typing import Annotated, Any

from pydantic import AliasChoices, BeforeValidator, Field, StrictBool

from tui.venues.common.fields import Id, MaybeAmount, MaybeUnsigned, Millis, Name, Unsigned, Wire
from tui.venues.toobit.wire import either

MaybeMillis = Annotated[Millis | None, BeforeValidator(lambda value: None if value in ("", "0", 0) else value)]


def one_of(*names: str) -> Any:
    return Field(validation_alias=AliasChoices(*names))


class OrderRow(Wire):
    """An ordinary or a plan order from REST, in either version, or a `planExecutionReport`."""

    id: Id = Field(alias="orderId")
    client_id: Id | None = Field(None, alias="clientOrderId")
    symbol: Name = one_of("symbolId", "symbol")
    side: Name | None = None
    type: Name | None = None
    price_type: Name | None = Field(None, alias="priceType")
    status: Name
    price: MaybeUnsigned = None
    size: MaybeUnsigned = Field(None, alias="origQty")
    filled: MaybeUnsigned = Field(None, alias="executedQty")
    average_price: MaybeUnsigned = Field(None, alias="avgPrice")
    time_in_force: Name | None = Field(None, alias="timeInForce")
    created: MaybeMillis = Field(None, alias="time")
    updated: MaybeMillis = Field(None, alias="updateTime")
    plan: Name | None = either("planOrderType", "stopOrderType")
    trigger_price: MaybeUnsigned = either("triggerPrice", "stopPrice")
    watches: Id | None = either("triggerBy", "quotePriceType")
    trailing: Id | None = either("stopType", "triggerType")
    trail_kind: Id | None = either("fallbackType", "fallType")
    trail: MaybeUnsigned = either("fallbackQuantity", "fallQuantity")
    trails_from: MaybeUnsigned = Field(None, alias="activePrice")


class OrderEvent(Wire):
    id: Id = Field(alias="i")
    client_id: Id | None = Field(None, alias="c")
    symbol: Name = Field(alias="s")
    side: Name | None = Field(None, alias="S")
    type: Name | None = Field(None, alias="o")
    price_type: Name | None = Field(None, alias="pt")
    status: Name = Field(alias="X")
    price: MaybeUnsigned = Field(None, alias="p")
    size: MaybeUnsigned = Field(None, alias="q")
    filled: MaybeUnsigned = Field(None, alias="z")
    filled_value: MaybeUnsigned = Field(None, alias="Z")
    last_price: MaybeUnsigned = Field(None, alias="L")
    time_in_force: Name | None = Field(None, alias="f")
    created: MaybeMillis = Field(None, alias="O")
    updated: MaybeMillis = either("E", "U")


class FillRow(Wire):
    ticket: Id = one_of("ticketId", "id")
    order_id: Id = Field(alias="orderId")
    symbol: Name
    time: Millis
    side: Name | None = None
    bought: StrictBool | None = Field(None, alias="isBuyer")
    price: Unsigned
    size: Unsigned = Field(alias="qty")
    maker: StrictBool | None = Field(None, alias="isMaker")
    fee: MaybeAmount = Field(None, alias="commission")
    fee_asset: Name | None = Field(None, alias="commissionAsset")
    realised: MaybeAmount = Field(None, alias="realizedPnl")


class FillEvent(Wire):
    ticket: Id = Field(alias="T")
    order_id: Id = Field(alias="o")
    symbol: Name = Field(alias="s")
    time: Millis = one_of("t", "E")
    side: Name | None = Field(None, alias="S")
    price: Unsigned = Field(alias="p")
    size: Unsigned = Field(alias="q")
    maker: StrictBool | None = Field(None, alias="m")


class Holding(Wire):
    """A position, from REST or from the stream."""

    symbol: Name = one_of("symbol", "s")
    side: Name = one_of("side", "S")
    size: Unsigned = one_of("position", "P")
    entry_price: MaybeUnsigned = either("avgPrice", "p")
    mark_price: MaybeUnsigned = either("markPrice", "mp")
    unrealised: MaybeAmount = either("unrealizedPnL", "up")
    realised: MaybeAmount = either("realizedPnL", "r")
    leverage: MaybeUnsigned = either("leverage", "v")
    liquidation_price: MaybeAmount = either("flp", "f")
    margin_mode: Name | None = either("marginType", "mt")
    updated: MaybeMillis = Field(None, alias="E")


class Funds(Wire):
    """A balance: spot or futures, from REST or from the stream."""

    asset: Name = one_of("coin", "asset", "a")
    free: MaybeAmount = one_of("free", "availableBalance", "f")
    locked: MaybeAmount = either("locked", "l")
    position_margin: MaybeAmount = Field(None, alias="positionMargin")
    order_margin: MaybeAmount = Field(None, alias="orderMargin")


class FundsEvent(Wire):
    updated: MaybeMillis = Field(None, alias="E")
    funds: list[Funds] = Field(alias="B")


class SpotAccount(Wire):
    balances: list[Funds]


class Stamp(Wire):
    """What puts the events of one frame in order."""

    time: MaybeMillis = either("E", "updateTime")
