"""Toobit's orders, fills, positions and balances in our own terms. Every size leaves here in coins, or as unknown."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Literal

from tui.model.account import Balance, Fill, Order, Position
from tui.model.catalog import Listing
from tui.model.market_data import Side
from tui.model.numbers import ZERO, divide, plain, trimmed
from tui.venues.toobit import account_wire as wire
from tui.venues.toobit.products import Product, product_of

_CONTRACT = re.compile(r"(\w+)-SWAP-(USDT|USDC)")
_SIDES: dict[str, Side] = {"BUY": "buy", "SELL": "sell"}
_DIRECTIONS: dict[str, Literal["long", "short"]] = {"LONG": "long", "SHORT": "short"}
_STATUSES = {
    "PENDING_NEW": "pending",
    "NEW": "open",
    "CANCELED": "cancelled",
    "ORDER_NEW": "open",
    # Assumed: a take-profit or stop-loss that is not in effect is waiting, unless the history lists it.
    "ORDER_NOT_EFFECTIVE": "pending",
    "ORDER_FILLED": "triggered",
    "ORDER_CANCELED": "cancelled",
    "ORDER_REJECTED": "rejected",
    "ORDER_FAILED": "rejected",
}
NOT_IN_EFFECT = "not in effect"
_WORKING = frozenset({"pending", "open", "partially_filled", "pending_cancel"})
_REASONS = {"ORDER_REJECTED": "the trigger failed", "ORDER_FAILED": "failed", "ORDER_NOT_EFFECTIVE": NOT_IN_EFFECT}
_TYPES = {"LIQUI_IOC_ORDER": "liquidation", "LIQUI_ADL_ORDER": "auto_deleverage"}
_WATCHED = {"0": "last", "CONTRACT_PRICE": "last", "1": "index", "2": "mark", "MARK_PRICE": "mark"}


@dataclass(frozen=True)
class Instrument:
    market: str
    multiplier: Decimal | None
    """Coins in one unit of size. None for a contract that the market list lacks."""
    listed: bool

    @classmethod
    def named(cls, symbol: str, listing: Listing, is_contract: bool) -> "Instrument":
        if market := listing.by_native.get(symbol):
            return cls(market.key, market.contract_size or Decimal(1), True)
        # A new contract gets the name it will be listed under, so that its rows are not doubled when it is.
        name = f"{parts[1]}/{parts[2]}:{parts[2]}" if (parts := _CONTRACT.fullmatch(symbol)) else symbol
        return cls(f"toobit:{name}", None if is_contract or "-" in symbol else Decimal(1), False)

    @property
    def account(self) -> str:
        return product_of(self.market).account

    def coins(self, size: Decimal | None) -> Decimal | None:
        # Assumed: streamed fills, positions and plan orders count contracts, as their REST counterparts do.
        if size is None or self.multiplier is None:
            return size if size == 0 else None
        return size if self.multiplier == 1 else trimmed(size * self.multiplier)


def order_of(row: wire.OrderRow | wire.OrderEvent, instrument: Instrument) -> Order:
    at_market = "MARKET" in (row.price_type or "") or (row.type or "").startswith("MARKET")
    kind = row.type or ""
    order = Order(
        id=row.id,
        market=instrument.market,
        side=_side(row.side),
        type=_TYPES.get(kind) or ("market" if at_market else kind.lower() or None),
        status=_STATUSES.get(row.status, row.status.lower()),
        price=None if at_market else row.price or None,
        quantity=None if kind == "MARKET_OF_QUOTE" else instrument.coins(row.size or None),
        filled=instrument.coins(row.filled),
        average_price=row.average_price or None if isinstance(row, wire.OrderRow) else _average(row, instrument),
        time_in_force=row.time_in_force or None,
        client_id=row.client_id or None,
        reason=_REASONS.get(row.status, ""),
        created=row.created,
        updated=row.updated or row.created,
        account=instrument.account,
    )
    if isinstance(row, wire.OrderRow) and (kind.startswith("STOP") or row.plan):
        # A plan never fills itself. What it executed belongs to the order that it placed.
        order = replace(order, type=_plan_type(row), filled=ZERO, average_price=None)
        return replace(order, trigger_price=row.trigger_price or None, trigger=_trigger(row))
    return order


def as_ended(order: Order) -> Order | None:
    """A row of the history. The open list alone says what is open, and here a word that we do not know is an ending."""
    if order.reason == NOT_IN_EFFECT:
        return replace(order, status="expired")
    return None if order.status in _WORKING else replace(order, final=order.is_open)


def fill_of(row: wire.FillRow | wire.FillEvent, instrument: Instrument) -> Fill | None:
    """The ticket id is the one that REST and the stream share."""
    if (quantity := instrument.coins(row.size)) is None:
        return None
    fill = Fill(row.ticket, row.order_id, instrument.market, row.time, _side(row.side), row.price, quantity)
    fill = replace(fill, maker=row.maker, account=instrument.account)
    if isinstance(row, wire.FillEvent):
        return fill
    side = fill.side if row.bought is None else _SIDES["BUY" if row.bought else "SELL"]
    return replace(fill, side=side, fee=row.fee, fee_asset=row.fee_asset or None, realised=row.realised)


def position_of(row: wire.Holding, instrument: Instrument) -> Position | None:
    quantity, side = instrument.coins(row.size), _DIRECTIONS.get(row.side)
    if quantity is None or side is None:
        return None
    return Position(
        market=instrument.market,
        side=side,
        quantity=quantity,
        entry_price=row.entry_price or None,
        currency=product_of(instrument.market).category or "USDT",
        mark_price=row.mark_price or None,
        unrealised=row.unrealised,
        realised=row.realised,
        leverage=trimmed(row.leverage) if row.leverage else None,
        margin_mode=(row.margin_mode or "").lower() or None,
        liquidation_price=row.liquidation_price if (row.liquidation_price or 0) > 0 else None,
        hedged=True,
        updated=row.updated,
        account=instrument.account,
    )


def balance_of(row: wire.Funds, product: Product, updated: float | None = None) -> Balance:
    locked = row.locked
    # Assumed: the stream's free and locked are REST's available balance and the sum of its two margins.
    if locked is None and row.position_margin is not None and row.order_margin is not None:
        locked = row.position_margin + row.order_margin
    return Balance(row.asset, row.free, locked, updated=updated, account=product.account)


def _side(word: str | None) -> Side | None:
    return _SIDES.get((word or "").partition("_")[0])


def _average(row: wire.OrderEvent, instrument: Instrument) -> Decimal | None:
    """Whether `Z` includes the multiplier is not known. Only one reading lands near the price that traded."""
    near = row.last_price or row.price
    if not row.filled or not row.filled_value or instrument.multiplier is None:
        return None
    averages = [divide(row.filled_value, size) for size in (row.filled * instrument.multiplier, row.filled)]
    if near:
        return trimmed(min(averages, key=lambda average: max(divide(average, near), divide(near, average))))
    return trimmed(averages[0]) if instrument.multiplier == 1 else None


def _is_trailing(row: wire.OrderRow) -> bool:
    return row.trailing in ("1", "TRAILING_STOP")


def _plan_type(row: wire.OrderRow) -> str | None:
    """None for a row that does not say whether it takes a profit or stops a loss."""
    word = row.plan or row.type or ""
    if _is_trailing(row):
        return "trailing_stop"
    if "PROFIT_LOSS" in word:
        return None
    return "take_profit" if word.endswith("PROFIT") else "stop_loss" if word.endswith("LOSS") else "stop"


def _trigger(row: wire.OrderRow) -> str:
    watched = f"{_WATCHED[row.watches]} price" if row.watches in _WATCHED else ""
    if not _is_trailing(row) or not (watched or row.trail):
        return watched
    # Whether a rate is a fraction or a percentage is not documented, so it is shown as it came.
    unit = "a rate of " if row.trail_kind in ("0", "RATE") else ""
    distance = f"by {unit}{plain(row.trail)}" if row.trail else ""
    start = f"from {plain(row.trails_from)}" if row.trails_from else ""
    return " ".join(filter(None, ("trails", watched, distance, start)))
