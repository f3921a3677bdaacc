"""Clear Street's messages. Quantities and prices are strings, and averages and PnL are JSON numbers."""

from typing import Any

from pydantic import AliasChoices, Field, StrictBool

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


class Token(Wire):
    access_token: str = Field(pattern=r"^[!-~]+$", repr=False)
    expires_in: MaybeUnsigned = None


class Payload(Wire):
    type: Name
    data: Any = None
    success: StrictBool | None = None
    details: str | None = None
    """Not cut short here: it may quote the token, which is redacted only while it is whole."""


class Message(Wire):
    timestamp: Millis | None = None
    sequence: Counter | None = None
    payload: Payload


class Listed(Wire):
    data: list[Any] | None = None
    next_page_token: str | None = None


class Account(Wire):
    account_id: Id
    account_number: Id | None = None

    @property
    def label(self) -> str:
        """What a user knows it by."""
        return self.account_number or self.account_id


class Order(Wire):
    order_id: Id
    symbol: Name
    reference_id: Id | None = None
    created_at: Millis | None = None
    updated_at: Millis | None = None
    version: Counter | None = None
    side: Name | None = None
    order_type: Name | None = None
    time_in_force: Name | None = None
    state: Name | None = None
    status: Name | None = None
    quantity: MaybeUnsigned = None
    filled_quantity: MaybeUnsigned = None
    price: MaybeAmount = None
    stop_price: MaybeAmount = None
    average_price: MaybeAmount = None
    text: Words | None = None


class Trade(Wire):
    trade_id: Id
    order_id: Id | None = None
    created_at: Millis
    side: Name | None = None
    quantity: Unsigned
    price: Unsigned
    symbol: Name | None = None


class Position(Wire):
    symbol: Name
    quantity: Amount
    average_cost: MaybeAmount = None


class BuyingPower(Wire):
    # Assumed: the update holds this schema, under either of the two names that the schema gives its amount.
    amount: MaybeAmount = Field(None, validation_alias=AliasChoices("amount", "buying_power"))


class LocateInventory(Wire):
    # Assumed: the update holds this schema.
    symbol: Name | None = None
    available: MaybeAmount = None
    reserved: MaybeAmount = None
    used: MaybeAmount = None


class PnlDetail(Wire):
    symbol: Name
    price: MaybeAmount = None
    realized_pnl: MaybeAmount = None
    unrealized_pnl: MaybeAmount = None


class PnlSummary(Wire):
    equity: MaybeAmount = None
