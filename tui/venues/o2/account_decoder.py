"""O2's account frames and answers, as events. A socket's tag is the id of its trade account."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from tui.model import events
from tui.model.account import Activity, Balance, Fill, Order
from tui.model.catalog import Listing
from tui.model.events import Event
from tui.model.frame import Frame
from tui.model.market import Market
from tui.model.market_data import opposite
from tui.settings.schema import OptionValue
from tui.venues.common.account_decoder import AccountDecoder
from tui.venues.common.fields import loads
from tui.venues.o2 import account_wire, wire
from tui.venues.o2.complaints import SUBSCRIPTION_FAILED, complaint, is_complaint
from tui.venues.o2.units import Scale, assets_of, normal_id, scaled, seen_at

PAGE, UNPLACED = "page", "unplaced"
"""Signals: what a page held, and that a frame told of a market or asset that could not be told."""
LAST_BALANCE, NEW_FILLS = "last", "new"
"""Tags of requests."""

_OTHER_CLOCK = 3600.0
_MOST_PLACED_ORDERS = 10_000
_TYPES = {
    "Spot": ("limit", None),
    "Limit": ("limit", None),
    "PostOnly": ("limit", "post_only"),
    "FillOrKill": ("limit", "fok"),
    "Market": ("market", None),
    "BoundedMarket": ("market", None),
}


@dataclass(frozen=True, slots=True)
class Page:
    ids: list[str]
    """Spelt as we keep them, in the order of the page."""
    cursor: tuple[str, str]
    """The last row's time and id, spelt as the venue did."""


class Decoder(AccountDecoder):
    def __init__(self, listing: Listing, options: Mapping[str, OptionValue]) -> None:
        super().__init__(listing, options)
        self._loaded_balances: dict[str, Balance] = {}
        self._market_ids: dict[str, str] = {}
        """By order, since a streamed order may not name its market."""

    def on_disconnect(self) -> None:
        self._loaded_balances.clear()
        self._market_ids.clear()

    def on_socket(self, frame: Frame) -> list[Event]:
        message = wire.read_frame(frame.body)
        if message is None:
            return [events.Pong()]
        if is_complaint(message):
            lost = [events.Signal(UNPLACED)] if message.get("resync_required") else []
            return [complaint(message, SUBSCRIPTION_FAILED), *lost]
        match message.get("action"):
            case "subscribe_orders" if "orders" in message:
                rows = account_wire.Orders.model_validate(message).orders
                own = [row for row in rows if not _is_anothers(row.owner, frame.tag)]
                return self._orders(own, None, _stamp(message, frame))
            case "subscribe_balances" if "balance" in message:
                return self._streamed_balances(message, frame)
            case "subscribe_nonce" | "nonce" if "nonce" in message:
                return [_nonce(account_wire.Nonce.model_validate(message).nonce, _stamp(message, frame) or frame.time)]
        return []

    def on_reply(self, frame: Frame) -> list[Event]:
        body, market_id = loads(frame.body), normal_id(frame.query.get("market_id", ""))
        match frame.path.rpartition("/")[2]:
            case "orders":
                rows = account_wire.Orders.model_validate(body).orders
                page = _page([row.order_id for row in rows], body["orders"], "order_id")
                return [*self._orders(rows, market_id, None), page]
            case "order" if body["order"] is not None:
                return self._orders([account_wire.Order.model_validate(body["order"])], market_id, None)
            case "trades_by_account" if market := self.listing.by_native.get(market_id):
                fills = [_fill(row, market) for row in wire.Trades.model_validate(body).trades]
                page = _page([fill.id for fill in fills], body["trades"], "trade_id")
                return [events.FillsUpdate(fills[::-1], history=frame.tag != NEW_FILLS), page]
            case "balance":
                return self._loaded_balance(account_wire.Balance.model_validate(body), frame)
            case "accounts":
                account = account_wire.Lookup.model_validate(body).trade_account
                return [_nonce(account.nonce, frame.time)] if account and account.nonce else []
        return []

    def _orders(self, rows: list[account_wire.Order], asked_for: str | None, stamp: float | None) -> list[Event]:
        ids = [row.market_id or asked_for or self._market_ids.get(row.order_id, "") for row in rows]
        markets = [self.listing.by_native.get(market_id) for market_id in ids]
        orders = [_order(row, market, stamp) for row, market in zip(rows, markets, strict=True) if market]
        if len(self._market_ids) > _MOST_PLACED_ORDERS:
            self._market_ids.clear()
        self._market_ids.update(zip((row.order_id for row in rows), ids, strict=True))
        unplaced = [events.Signal(UNPLACED)] if len(orders) < len(rows) and not asked_for else []
        return [events.OrdersUpdate(orders, history=asked_for is not None), *unplaced]

    def _streamed_balances(self, message: dict[str, Any], frame: Frame) -> list[Event]:
        assets, stamp = assets_of(self.listing), _stamp(message, frame)
        rows = [
            row
            for row in account_wire.Balances.model_validate(message).balance
            if not (_is_anothers(row.identity, frame.tag) or (row.identity and row.identity.wallet))
        ]
        balances = [_balance(row, *assets[row.asset_id], stamp) for row in rows if row.asset_id in assets]
        return [events.BalancesUpdate(balances), *([events.Signal(UNPLACED)] if len(balances) < len(rows) else [])]

    def _loaded_balance(self, row: account_wire.Balance, frame: Frame) -> list[Event]:
        """Each asset has its own request. They go to the store as one list, which the stream can outrank."""
        if asset := assets_of(self.listing).get(normal_id(frame.query["asset_id"])):
            self._loaded_balances[asset[0]] = _balance(row, *asset, None)
        if frame.tag != LAST_BALANCE:
            return []
        balances, self._loaded_balances = list(self._loaded_balances.values()), {}
        return [events.BalancesUpdate(balances, complete=True)]


def _is_anothers(identity: account_wire.Identity | None, account: str) -> bool:
    return bool(account) and identity is not None and identity.trade_account not in (None, account)


def _stamp(message: dict[str, Any], frame: Frame) -> float | None:
    """Nothing is pushed an hour late. Such a stamp is on another clock, and would make the news look old."""
    seen = seen_at(message)
    return seen if seen is not None and abs(frame.time - seen) < _OTHER_CLOCK else None


def _page(ids: list[str], rows: list[dict[str, Any]], id_key: str) -> Event:
    last = rows[-1] if rows else {}
    return events.Signal(PAGE, Page(ids, (str(last.get("timestamp", "")), str(last.get(id_key, "")))))


def _order(row: account_wire.Order, market: Market, stamp: float | None) -> Order:
    scale, (kind, time_in_force) = Scale(market), _type(row.order_type)
    return Order(
        row.order_id,
        market.key,
        row.side,
        kind,
        _status(row),
        # Assumed: the price of a market order means nothing.
        None if kind == "market" else scale.price_if_any(row.price),
        scale.quantity_if_given(row.quantity),
        scale.quantity_if_given(row.quantity_fill),
        average_price=scale.price_if_any(row.price_fill),
        time_in_force=time_in_force,
        created=row.timestamp,
        updated=stamp,
    )


def _type(order_type: str | dict[str, Any] | None) -> tuple[str | None, str | None]:
    name = next(iter(order_type), None) if isinstance(order_type, dict) else order_type
    if not name:
        return None, None
    return _TYPES.get(name) or (re.sub(r"(?<=[a-z])(?=[A-Z])", "_", name).lower(), None)


def _status(row: account_wire.Order) -> str:
    """A cancelled order is closed too."""
    if row.cancel or row.close:
        return "cancelled" if row.cancel else "filled"
    return "partially_filled" if row.partially_filled else "open"


def _fill(row: wire.Trade, market: Market) -> Fill:
    """`side` is the maker's. A trade with oneself has no direction."""
    scale, maker = Scale(market), {"maker": True, "taker": False}.get((row.trader_side or "").lower())
    side = None if maker is None or row.side is None else row.side if maker else opposite(row.side)
    price, quantity = scale.price(row.price), scale.quantity(row.quantity)
    return Fill(row.trade_id, None, market.key, row.timestamp, side, price, quantity, maker=maker)


def _balance(row: account_wire.Balance, symbol: str, decimals: int, stamp: float | None) -> Balance:
    return Balance(symbol, scaled(row.total_unlocked, decimals), scaled(row.total_locked, decimals), updated=stamp)


def _nonce(nonce: str, time: float) -> Event:
    return events.ActivityUpdate([Activity("nonce", time, "nonce", f"The transaction counter is at {nonce}")])
