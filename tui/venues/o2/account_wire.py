"""O2's account messages. Amounts are still raw."""

from typing import Any

from pydantic import Field, StrictBool

from tui.venues.common.fields import Id, MaybeUnsigned, Name, Unsigned, Wire
from tui.venues.o2.wire import AnySide, HexId, Time


class Identity(Wire):
    trade_account: HexId | None = Field(None, alias="ContractId")
    wallet: HexId | None = Field(None, alias="Address")


class TradeAccount(Wire):
    nonce: Id | None = None


class Lookup(Wire):
    trade_account_id: HexId | None = None
    trade_account: TradeAccount | None = None


class Order(Wire):
    order_id: HexId
    market_id: HexId | None = None
    owner: Identity | None = None
    side: AnySide = None
    order_type: Name | dict[Name, Any] | None = None
    price: MaybeUnsigned = None
    quantity: MaybeUnsigned = None
    price_fill: MaybeUnsigned = None
    quantity_fill: MaybeUnsigned = None
    timestamp: Time | None = None
    close: StrictBool | None = None
    cancel: StrictBool | None = None
    partially_filled: StrictBool | None = None


class Orders(Wire):
    orders: list[Order]


class Balance(Wire):
    """`trading_account_balance` is already inside `total_unlocked`."""

    total_unlocked: Unsigned
    total_locked: Unsigned


class StreamedBalance(Balance):
    identity: Identity | None = None
    asset_id: HexId


class Balances(Wire):
    balance: list[StreamedBalance]


class Nonce(Wire):
    nonce: Id
