"""Stabyl's account messages. The socket and REST name some fields differently."""

from typing import Annotated

from pydantic import AfterValidator, AliasChoices, Field, StrictBool

from tui.venues.common.fields import Id, MaybeAmount, MaybeUnsigned, Name, Rfc3339, Unsigned, Wire, Words


def _fits_a_path(text: str) -> str:
    if not text.strip("."):
        raise ValueError("not an order id")
    return text


OrderId = Annotated[Id, AfterValidator(_fits_a_path)]


class Order(Wire):
    id: OrderId = Field(validation_alias=AliasChoices("order_id", "id"))
    client_order_id: Id | None = None
    pair_id: Name | None = None
    side: Name | None = None
    order_type: Name | None = None
    time_in_force: Name | None = None
    status: Name
    price: MaybeUnsigned = None
    quantity: MaybeUnsigned = None
    filled_quantity: MaybeUnsigned = None
    avg_fill_price: MaybeUnsigned = None
    cancel_reason: Words | None = None
    created_at: Rfc3339 | None = None
    timestamp: Rfc3339 | None = None


class Orders(Wire):
    orders: list[Order] | None


class Fill(Wire):
    # Assumed: `fill_id` on the socket is the `id` of the same fill in its order's details.
    id: Id = Field(validation_alias=AliasChoices("fill_id", "id"))
    order_id: OrderId | None = None
    pair_id: Name | None = None
    side: Name | None = None
    liquidity: Name | None = None
    price: Unsigned
    quantity: Unsigned
    fee: MaybeAmount = None
    fee_currency: Name | None = None
    time: Rfc3339 = Field(validation_alias=AliasChoices("timestamp", "created_at"))


class OrderDetails(Wire):
    order: Order
    fills: list[Fill] | None = None


class Balance(Wire):
    currency: Name
    available: MaybeAmount = None
    locked: MaybeUnsigned = None


class Credit(Wire):
    currency: Name | None = None
    credit_limit: MaybeUnsigned = None
    credit_used: MaybeAmount = None
    available_credit: MaybeAmount = None
    outstanding: MaybeAmount = None
    overdue: StrictBool | None = None
    withdrawal_blocked: StrictBool | None = None


class Overview(Wire):
    balances: list[Balance] | None
    credit: Credit | None = None


class Transaction(Wire):
    id: Id
    tx_type: Name | None = None
    amount: MaybeAmount = None
    currency: Name | None = None
    status: Name | None = None
    description: Words | None = None
    created_at: Rfc3339


class Transactions(Wire):
    items: list[Transaction] | None
    next_cursor: str | None = None
