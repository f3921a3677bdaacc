"""Stabyl's envelopes and market messages."""

from typing import Any, Literal

from pydantic import AliasChoices, Field, TypeAdapter
from typing_extensions import TypedDict

from tui.model.market_data import Side
from tui.venues.common.fields import AmountText, Counter, Id, MaybeUnsigned, Name, Rfc3339, Unsigned, Wire, loads

_SIDES: dict[str, Side] = {"buy": "buy", "sell": "sell"}


def side_of(word: str | None) -> Side | None:
    return _SIDES.get((word or "").lower())


def read_reply(body: str) -> Any:
    """The `data` of a REST answer."""
    reply = loads(body)
    if reply.get("status") == "error":
        raise ValueError(complaint(reply)[1])
    return reply["data"]


def complaint(message: dict[str, Any]) -> tuple[str, str]:
    """An error's code, and the whole of it in words."""
    # Assumed: `code` and `message`, at the top or under `error`.
    error = message.get("error")
    fields = error if isinstance(error, dict) else message
    code, text = fields.get("code"), fields.get("message") or (error if isinstance(error, str) else None)
    return str(code or "").upper(), ": ".join(str(part) for part in (code, text) if part) or str(message)


class Envelope(Wire):
    topic: Name
    seq: Counter | None = None
    ts: Rfc3339 | None = None
    epoch: Id | None = None
    data: dict[str, Any]


class Subscribed(Wire):
    topics: list[Name] | None = None
    epoch: Id | None = None
    snapshots: list[Envelope] | None = None


class Level(TypedDict):
    price: AmountText
    quantity: AmountText


class Update(Level):
    # Assumed: `quantity` is the level's new total, zero removes it, and the other side is spelt `ask`.
    side: Literal["bid", "ask"]
    sequence: Counter


read_updates = TypeAdapter(list[Update]).validate_python


class Book(Wire):
    sequence: Counter
    bids: list[Level] | None
    asks: list[Level] | None


class Trade(Wire):
    id: Id
    price: Unsigned
    quantity: Unsigned
    side: Name | None = None
    sequence: Counter | None = None
    time: Rfc3339 = Field(validation_alias=AliasChoices("timestamp", "created_at"))


class Trades(Wire):
    trades: list[Trade] | None


class Ticker(Wire):
    timestamp: Rfc3339 | None = None
    last: MaybeUnsigned = None
    best_bid: MaybeUnsigned = None
    best_ask: MaybeUnsigned = None
    volume: MaybeUnsigned = None
    volume_quote: MaybeUnsigned = None


class Candle(Wire):
    interval: Name | None = None
    timestamp: Rfc3339
    open: Unsigned
    high: Unsigned
    low: Unsigned
    close: Unsigned
    volume: Unsigned
    volume_quote: MaybeUnsigned = None


class Candles(Wire):
    candles: list[Candle] | None
