"""Binance's WebSocket API replies and user events, as events."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from tui.model import events
from tui.model.account import Activity, Balance, Fill, Order
from tui.model.catalog import Listing
from tui.model.events import Event, Signal
from tui.model.frame import Frame
from tui.model.market import symbol_of
from tui.model.market_data import Side
from tui.model.numbers import ZERO, divide, plain, trimmed
from tui.settings.schema import OptionValue
from tui.venues.binance import account_wire as wire
from tui.venues.binance.decoder import SHUTDOWN, answer_to
from tui.venues.common.account_decoder import AccountDecoder
from tui.venues.common.fields import loads

_SIDES: dict[str | None, Side] = {"BUY": "buy", "SELL": "sell"}
_STATUSES = {"NEW": "open", "PENDING_NEW": "pending", "CANCELED": "cancelled", "EXPIRED_IN_MATCH": "expired"}
_NO_ORDER = "-1"


@dataclass(frozen=True, slots=True)
class Answer:
    """What a client learns from the reply to its request."""

    status: int
    code: int = 0
    words: str = ""
    retry_at: float | None = None
    used_weight: int | None = None
    value: Any = field(default=None, repr=False)
    """The ids of a page of fills, whether the session is subscribed, or a listen key."""


def request_id(method: str, number: int) -> str:
    """A reply does not name its method, and a replay does not see requests, so the id names it."""
    return f"{method.replace('userDataStream', 'stream').replace('.', '_')}-{number}"


class Decoder(AccountDecoder):
    def __init__(self, listing: Listing, options: Mapping[str, OptionValue]) -> None:
        super().__init__(listing, options)
        self.keys: dict[str, str] = {}
        """By symbol. Each keeps its first key: a market list that loads late must not double the fills."""

    def on_reply(self, frame: Frame) -> list[Event]:
        return []

    def on_socket(self, frame: Frame) -> list[Event]:
        message = loads(frame.body)
        if "status" in message:
            return self._response(wire.Response.model_validate(message))
        event = message.get("event", message)
        match event.get("e"):
            case "executionReport":
                order = wire.Order.model_validate(event)
                fills = [wire.Fill.model_validate(event)] if event.get("x") == "TRADE" else []
                filled = [events.FillsUpdate([self._fill(row)]) for row in fills]
                return [events.OrdersUpdate([self._order(order)]), *filled]
            case "outboundAccountPosition":
                return [events.BalancesUpdate(_balances(event))]
            case "balanceUpdate" | "externalLockUpdate" as name:
                return [events.ActivityUpdate([_balance_change(name, wire.BalanceChange.model_validate(event))])]
            case "listStatus":
                return [events.ActivityUpdate([self._list_status(wire.ListStatus.model_validate(event))])]
            case "eventStreamTerminated":
                return [events.EndLink("Binance ended the account's event stream")]
            case "listenKeyExpired":
                return [events.EndLink("the listen key expired")]
            case "serverShutdown":
                return [Signal(SHUTDOWN)]
        return []

    def _response(self, response: wire.Response) -> list[Event]:
        minute = ("REQUEST_WEIGHT", "MINUTE", 1)
        used = next((r.count for r in response.rate_limits or () if (r.type, r.interval, r.intervals) == minute), None)
        if response.status == 200 and response.error is None:
            result, value = self._result((response.id or "").rpartition("-")[0], response.result)
            return [*result, Signal(answer_to(response.id), Answer(200, used_weight=used, value=value))]
        error = response.error or wire.Error.model_validate({})
        server_time, retry_at = (error.data.server_time, error.data.retry_at) if error.data else (None, None)
        answer = Answer(max(response.status, 400), error.code, error.msg, retry_at, used)
        return [*([events.ServerTime(server_time)] if server_time else []), Signal(answer_to(response.id), answer)]

    def _result(self, method: str, result: Any) -> tuple[list[Event], Any]:
        match method:
            case "time":
                time = wire.Session.model_validate(result).server_time
                return [events.ServerTime(time)] if time else [], None
            case "session_status":
                return [], wire.Session.model_validate(result).subscribed
            case "stream_start":
                return [], wire.ListenKey.model_validate(result).key
            case "account_status":
                return [events.BalancesUpdate(_balances(result), complete=True)], None
            case "openOrders_status":
                orders = [self._order(row) for row in wire.read_orders(result)]
                listed = events.OpenOrdersListed(frozenset(order.key for order in orders))
                return [events.OrdersUpdate(orders, history=True), listed], None
            case "allOrders" | "order_status":
                rows = wire.read_orders(result if method == "allOrders" else [result])
                return [events.OrdersUpdate([self._order(row) for row in rows], history=True)], None
            case "myTrades":
                fills = wire.read_fills(result)
                return [events.FillsUpdate([self._fill(row) for row in fills], True)], [row.id for row in fills]
        return [], None

    def _key(self, symbol: str) -> str:
        return self.keys.setdefault(symbol, self.market_key("binance", symbol))

    def _order(self, row: wire.Order) -> Order:
        value = row.filled_value or ZERO
        client_id = row.cancelled_client_id or row.client_id or None
        reason = "SELF_TRADE_PREVENTION" if row.status == "EXPIRED_IN_MATCH" else row.expiry_reason
        return Order(
            # Orders that were never accepted could share an id.
            client_id if row.id == _NO_ORDER and client_id else row.id,
            self._key(row.symbol),
            _SIDES.get(row.side),
            row.type and row.type.lower(),
            _STATUSES.get(row.status, row.status.lower()),
            row.price or None,
            row.quantity,
            row.filled,
            average_price=trimmed(divide(value, row.filled)) if row.filled and value > 0 else None,
            trigger_price=row.stop_price or None,
            trigger=_trigger(row),
            time_in_force=row.time_in_force,
            client_id=client_id,
            reason=_in_words(row.reject_reason) or _in_words(reason),
            created=row.created,
            updated=row.updated,
        )

    def _fill(self, row: wire.Fill) -> Fill:
        side = _SIDES.get(row.side if row.is_buyer is None else "BUY" if row.is_buyer else "SELL")
        amounts = (row.price, row.quantity, row.fee)
        return Fill(
            str(row.id), row.order_id, self._key(row.symbol), row.time, side, *amounts, row.fee_asset, row.maker
        )

    def _list_status(self, row: wire.ListStatus) -> Activity:
        state = ", ".join(filter(None, (_in_words(row.state), _in_words(row.reject_reason))))
        text = f"{row.kind} list {row.id} on {symbol_of(self._key(row.symbol))}: {state}"
        return Activity(f"list {row.symbol} {row.id} {row.step} {row.time}", row.time, "order list", text)


def _balances(message: Any) -> list[Balance]:
    balances = wire.Balances.model_validate(message)
    return [Balance(row.asset, row.free, row.locked, updated=balances.updated) for row in balances.rows]


def _balance_change(name: str, row: wire.BalanceChange) -> Activity:
    """Only a line in the log: the new totals come in an event of their own."""
    if name == "balanceUpdate":
        kind, text = "transfer", "deposit or transfer in" if row.delta > 0 else "withdrawal or transfer out"
    else:
        kind, text = "lock", "funds locked or released by another Binance service"
    return Activity(f"{kind} {row.asset} {row.time} {row.delta}", row.time, kind, text, row.delta, row.asset)


def _trigger(row: wire.Order) -> str:
    if row.trailing_delta:  # In hundredths of a percent.
        return f"trails {plain(trimmed(row.trailing_delta / 100))}%"
    return "last price" if row.stop_price else ""


def _in_words(code: str | None) -> str:
    return "" if code in (None, "NONE") else str(code).lower().replace("_", " ")
