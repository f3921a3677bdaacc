"""Binance's WebSocket API replies and user events."""

from typing import Annotated, Any

from pydantic import AliasChoices, BeforeValidator, Field, StrictBool, StrictInt, TypeAdapter

from tui.venues.common.fields import (
    Amount,
    Counter,
    Id,
    MaybeAmount,
    MaybeUnsigned,
    Millis,
    Name,
    Unsigned,
    Wire,
    Words,
)


class ErrorData(Wire):
    server_time: Millis | None = Field(None, alias="serverTime")
    retry_at: Millis | None = Field(None, alias="retryAfter")


class Error(Wire):
    code: StrictInt = 0
    msg: str = ""
    data: ErrorData | None = None


def _as_error(error: Any) -> Any:
    """Bare text still leaves the status to go by."""
    return {"msg": error} if isinstance(error, str) else error


class RateLimit(Wire):
    type: str = Field("", alias="rateLimitType")
    interval: str = ""
    intervals: Counter = Field(1, alias="intervalNum")
    count: Counter = 0


class Response(Wire):
    id: Id | None = None
    status: Counter
    result: Any = None
    error: Annotated[Error, BeforeValidator(_as_error)] | None = None
    rate_limits: list[RateLimit] | None = Field(None, alias="rateLimits")


class Session(Wire):
    """Also the answer to `time`."""

    server_time: Millis | None = Field(None, alias="serverTime")
    subscribed: StrictBool | None = Field(None, alias="userDataStream")


class ListenKey(Wire):
    key: str = Field(alias="listenKey", pattern=r"^[\w-]{1,200}$")


class Balance(Wire):
    asset: Name = Field(validation_alias=AliasChoices("asset", "a"))
    free: Unsigned = Field(validation_alias=AliasChoices("free", "f"))
    locked: Unsigned = Field(validation_alias=AliasChoices("locked", "l"))


class Balances(Wire):
    """The answer to `account.status`, or an `outboundAccountPosition`."""

    rows: list[Balance] = Field(validation_alias=AliasChoices("balances", "B"))
    updated: Millis | None = Field(None, validation_alias=AliasChoices("updateTime", "u", "E"))


class Order(Wire):
    """A row of a query, or the order in an `executionReport`."""

    symbol: Name = Field(validation_alias=AliasChoices("symbol", "s"))
    id: Id = Field(validation_alias=AliasChoices("orderId", "i"))
    client_id: Id | None = Field(None, validation_alias=AliasChoices("clientOrderId", "c"))
    cancelled_client_id: Id | None = Field(None, alias="C")
    side: Name | None = Field(None, validation_alias=AliasChoices("side", "S"))
    type: Name | None = Field(None, validation_alias=AliasChoices("type", "o"))
    status: Name = Field(validation_alias=AliasChoices("status", "X"))
    time_in_force: Name | None = Field(None, validation_alias=AliasChoices("timeInForce", "f"))
    price: MaybeUnsigned = Field(None, validation_alias=AliasChoices("price", "p"))
    stop_price: MaybeUnsigned = Field(None, validation_alias=AliasChoices("stopPrice", "P"))
    trailing_delta: MaybeUnsigned = Field(None, validation_alias=AliasChoices("trailingDelta", "d"))
    quantity: MaybeUnsigned = Field(None, validation_alias=AliasChoices("origQty", "q"))
    filled: MaybeUnsigned = Field(None, validation_alias=AliasChoices("executedQty", "z"))
    filled_value: MaybeAmount = Field(None, validation_alias=AliasChoices("cummulativeQuoteQty", "Z"))
    """Negative where Binance no longer knows it."""
    reject_reason: Words | None = Field(None, alias="r")
    expiry_reason: Id | None = Field(None, alias="eR")
    created: Millis | None = Field(None, validation_alias=AliasChoices("time", "O"))
    updated: Millis | None = Field(None, validation_alias=AliasChoices("updateTime", "T", "E"))


class Fill(Wire):
    """A row of `myTrades`, or the trade in an `executionReport`."""

    symbol: Name = Field(validation_alias=AliasChoices("symbol", "s"))
    id: Counter = Field(validation_alias=AliasChoices("id", "t"))
    order_id: Id = Field(validation_alias=AliasChoices("orderId", "i"))
    price: Unsigned = Field(validation_alias=AliasChoices("price", "L"))
    quantity: Unsigned = Field(validation_alias=AliasChoices("qty", "l"))
    fee: MaybeAmount = Field(None, validation_alias=AliasChoices("commission", "n"))
    fee_asset: Name | None = Field(None, validation_alias=AliasChoices("commissionAsset", "N"))
    time: Millis = Field(validation_alias=AliasChoices("time", "T", "E"))
    side: Name | None = Field(None, alias="S")
    is_buyer: StrictBool | None = Field(None, alias="isBuyer")
    maker: StrictBool | None = Field(None, validation_alias=AliasChoices("isMaker", "m"))


class BalanceChange(Wire):
    """A `balanceUpdate` or an `externalLockUpdate`."""

    asset: Name = Field(alias="a")
    delta: Amount = Field(alias="d")
    time: Millis = Field(validation_alias=AliasChoices("T", "E"))


class ListStatus(Wire):
    symbol: Name = Field(alias="s")
    id: Id = Field(alias="g")
    kind: Name = Field("order", alias="c")
    step: Name = Field("", alias="l")
    state: Name = Field("", alias="L")
    reject_reason: Words | None = Field(None, alias="r")
    time: Millis = Field(validation_alias=AliasChoices("T", "E"))


read_orders = TypeAdapter(list[Order]).validate_python
read_fills = TypeAdapter(list[Fill]).validate_python
