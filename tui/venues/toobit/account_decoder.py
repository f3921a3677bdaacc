"""Toobit's account frames and answers, as events.

A row's wallet is told from its market or coin, never from its socket: one listen key may carry every product's events.
"""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from tui.model import events
from tui.model.account import Activity, Fill, Order, Position
from tui.model.catalog import Listing
from tui.model.events import Event
from tui.model.frame import Frame
from tui.model.numbers import ZERO, divide, parse_amount, plain, trimmed
from tui.settings.schema import OptionValue
from tui.venues.common.account_decoder import AccountDecoder
from tui.venues.common.fields import loads
from tui.venues.toobit import account_wire as wire
from tui.venues.toobit.account_rows import Instrument, as_ended, balance_of, fill_of, order_of, position_of
from tui.venues.toobit.control import read_answer, read_control
from tui.venues.toobit.products import SPOT, margined_in
from tui.venues.toobit.wire import Time

KEY_EXPIRING = "key expiring"
UNLISTED = "unlisted"
WITHHELD = "withheld"
PAGE = "page"
PAGE_ROWS = 1000
_INFERRED = "told from its fills"


@dataclass(frozen=True)
class Page:
    """What one answer held, new to the store or not."""

    ids: list[str]
    times: list[float]
    keys: frozenset[tuple[str, ...]] = frozenset()


def settling_tag(orders: Iterable[Order]) -> str:
    """Marks a request for all the fills of these spot orders, which have left the open list."""
    return json.dumps([[order.id, plain(order.quantity or ZERO), plain(order.filled or ZERO)] for order in orders])


class Decoder(AccountDecoder):
    def __init__(self, listing: Listing, options: Mapping[str, OptionValue]) -> None:
        super().__init__(listing, options)
        self._margin_modes: dict[tuple[str, ...], str] = {}
        """Only the stream tells them, and a reload must not wipe them."""

    def on_socket(self, frame: Frame) -> list[Event]:
        message = loads(frame.body)
        if isinstance(message, dict) and "e" not in message and "eventType" not in message:
            return read_control(message, frame)
        items = sorted(
            message if isinstance(message, list) else [message],
            key=lambda item: wire.Stamp.model_validate(item).time or 0,
        )
        return self._with_margin_modes([event for item in items for event in self._pushed(item, frame)])

    def on_reply(self, frame: Frame) -> list[Event]:
        answer = read_answer(frame)
        if answer is None:
            return []
        is_futures = "/futures/" in frame.path
        match frame.path.rpartition("/")[2]:
            case "time":
                return [events.ServerTime(Time.model_validate(answer).time)]
            case "account":
                balances = [balance_of(row, SPOT) for row in wire.SpotAccount.model_validate(answer).balances]
                return [events.BalancesUpdate(balances, complete=True, account=SPOT.account)]
            case "balance":
                return _futures_balances(_rows(answer), frame)
            case "positions":
                return self._with_margin_modes(self._positions(_rows(answer), frame))
            case "openOrders" | "open-orders" | "open-algo-orders":
                return self._orders(_rows(answer), is_futures, ended_only=False)
            case "historyOrders":
                return self._orders(_rows(answer), is_futures, ended_only=True)
            case "userTrades" | "trades":
                return self._listed_fills(_rows(answer), is_futures, frame)
        return []

    def _pushed(self, item: dict[str, Any], frame: Frame) -> list[Event]:
        match kind := item.get("e") or item.get("eventType"):
            case "listenKeyWillExpire":
                return [events.Signal(KEY_EXPIRING)]
            case "outboundAccountInfo" | "outboundContractAccountInfo":
                update, is_spot = wire.FundsEvent.model_validate(item), kind == "outboundAccountInfo"
                rows = ((row, SPOT if is_spot else margined_in(row.asset)) for row in update.funds)
                return [events.BalancesUpdate([balance_of(row, product, update.updated) for row, product in rows])]
            case "outboundContractPositionInfo":
                positions, notes = self._read_positions([item], frame)
                return [events.PositionsUpdate(positions), *notes]
            case "executionReport" | "contractExecutionReport" | "planExecutionReport":
                row = (wire.OrderRow if kind == "planExecutionReport" else wire.OrderEvent).model_validate(item)
                instrument = Instrument.named(row.symbol, self.listing, kind != "executionReport")
                return [events.OrdersUpdate([order_of(row, instrument)]), *_if_unlisted(row.symbol, instrument)]
            case "ticketInfo":
                fills, notes = self._read_fills([wire.FillEvent.model_validate(item)], is_futures=False)
                return [events.FillsUpdate(fills), *notes]
        return []

    def _orders(self, items: list[Any], is_futures: bool, ended_only: bool) -> list[Event]:
        orders: list[Order] = []
        notes: list[Event] = []
        for row in map(wire.OrderRow.model_validate, items):
            instrument = Instrument.named(row.symbol, self.listing, is_futures)
            orders.append(order_of(row, instrument))
            notes += _if_unlisted(row.symbol, instrument)
        times = [order.created for order in orders if order.created]
        page = Page([order.id for order in orders], times, frozenset(order.key for order in orders))
        if ended_only:
            orders = [ended for order in orders if (ended := as_ended(order))]
        return [events.OrdersUpdate(orders, history=True), *notes, events.Signal(PAGE, page)]

    def _listed_fills(self, items: list[Any], is_futures: bool, frame: Frame) -> list[Event]:
        rows = [wire.FillRow.model_validate(item) for item in items]
        fills, notes = self._read_fills(rows, is_futures)
        page = Page([row.ticket for row in rows], [row.time for row in rows])
        found = [events.FillsUpdate(fills, history=True), *notes, events.Signal(PAGE, page)]
        if frame.tag and len(rows) < PAGE_ROWS:
            market = Instrument.named(frame.query["symbol"], self.listing, is_contract=False).market
            found.append(events.OrdersUpdate(_settled(market, frame.tag, fills), history=True))
        return found

    def _read_fills(
        self, rows: Iterable[wire.FillRow | wire.FillEvent], is_futures: bool
    ) -> tuple[list[Fill], list[Event]]:
        fills, notes = [], []
        for row in rows:
            instrument = Instrument.named(row.symbol, self.listing, is_futures)
            if fill := fill_of(row, instrument):
                fills.append(fill)
            else:
                notes += _withheld("fill", f"{row.ticket} {row.order_id}", row.time, row.symbol, row.size)
        return fills, notes

    def _positions(self, items: list[Any], frame: Frame) -> list[Event]:
        account = margined_in(frame.query.get("category", "")).account
        positions, notes = self._read_positions(items, frame)
        own = [position for position in positions if position.account == account]
        return [events.PositionsUpdate(own, complete=True, account=account), *notes]

    def _read_positions(self, items: list[Any], frame: Frame) -> tuple[list[Position], list[Event]]:
        positions, notes = [], []
        for row in map(wire.Holding.model_validate, items):
            instrument = Instrument.named(row.symbol, self.listing, is_contract=True)
            if position := position_of(row, instrument):
                positions.append(position)
            elif instrument.multiplier is None and row.size:
                what = f"{row.side.lower()} position"
                notes += _withheld(what, row.symbol, row.updated or frame.time, row.symbol, row.size)
        return positions, notes

    def _with_margin_modes(self, found: list[Event]) -> list[Event]:
        for event in found:
            if isinstance(event, events.PositionsUpdate):
                self._margin_modes |= {row.key: row.margin_mode for row in event.positions if row.margin_mode}
                event.positions = [replace(row, margin_mode=self._margin_modes.get(row.key)) for row in event.positions]
        return found


def _rows(answer: Any) -> list[Any]:
    if not isinstance(answer, list):
        raise ValueError("not a list")
    return answer


def _futures_balances(items: list[Any], frame: Frame) -> list[Event]:
    """The other family's coin is left to the other family's answer, so that it is never counted twice."""
    product = margined_in(frame.query.get("category", ""))
    rows = map(wire.Funds.model_validate, items)
    own = [balance_of(row, product) for row in rows if margined_in(row.asset) is product]
    return [events.BalancesUpdate(own, complete=True, account=product.account)]


def _if_unlisted(symbol: str, instrument: Instrument) -> list[Event]:
    return [] if instrument.listed else [events.Signal(UNLISTED, symbol)]


def _withheld(what: str, name: str, time: float, symbol: str, size: Decimal) -> list[Event]:
    """Contracts must never pass for coins, so the row is told in words instead."""
    text = f"A {what} of {plain(size)} contracts of {symbol} is not shown: the market list gives no contract size."
    entry = Activity(f"{what} {name}", time, "warning", text)
    withheld = events.Signal(WITHHELD, (what, symbol))
    return [events.ActivityUpdate([entry]), events.VenueError(text), withheld, events.Signal(UNLISTED, symbol)]


def _settled(market: str, tag: str, fills: list[Fill]) -> list[Order]:
    # Assumed: spot has no order history, so an order that left the open list less than filled was cancelled.
    orders = []
    for order_id, quantity, known in json.loads(tag):
        own = [fill for fill in fills if fill.order_id == order_id]
        filled = trimmed(sum((fill.quantity for fill in own), ZERO))
        if parse_amount(quantity) and filled >= parse_amount(known):
            status = "filled" if filled >= parse_amount(quantity) else "cancelled"
            average = trimmed(divide(sum((f.price * f.quantity for f in own), ZERO), filled)) if filled else None
            order = Order(order_id, market, None, None, status, None, None, filled, average, account=SPOT.account)
            orders.append(replace(order, reason=_INFERRED))
    return orders
