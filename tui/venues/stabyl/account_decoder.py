"""Stabyl's account frames and answers, as events."""

from collections.abc import Mapping

from tui.model import events
from tui.model.account import Activity, Balance, Fill, Order
from tui.model.catalog import Listing
from tui.model.events import Event, Signal
from tui.model.frame import Frame
from tui.net.causes import KeyRefused
from tui.settings.schema import OptionValue
from tui.venues.common.account_decoder import AccountDecoder
from tui.venues.common.fields import loads
from tui.venues.stabyl import account_wire, wire
from tui.venues.stabyl.cursors import ANSWERED, MISSED, RESET, Cursors, is_replayed

TOPICS = ["user.orders", "user.fills"]
ORDER_PAGE = "order page"
"""Signal: the orders of one page, as listed."""
NEXT_CURSOR = "next cursor"
"""Signal: where the wallet's transactions go on."""

_ONLY_PAIR = "USD/NGN"
_MAKER = {"maker": True, "taker": False}
# Assumed: a transaction's amount may be unsigned, and these are the types that take money out.
_OUTGOING = ("withdrawal", "fee")


class Decoder(AccountDecoder):
    def __init__(self, listing: Listing, options: Mapping[str, OptionValue]) -> None:
        super().__init__(listing, options)
        self.cursors = Cursors()
        self._has_credit = False
        self._credit_warning = ""

    def on_socket(self, frame: Frame) -> list[Event]:
        message = loads(frame.body)
        match message["type"]:
            case "data":
                return self._data(frame, wire.Envelope.model_validate(message))
            case "subscribed":
                self.cursors.enter(wire.Subscribed.model_validate(message).epoch)
                return [Signal(ANSWERED)]
            case "connection_reset":
                self.cursors.forget()
                return [Signal(MISSED), Signal(RESET)]
            case "error":
                code, words = wire.complaint(message)
                # Assumed: `error` shares these codes with `command_error`.
                if code in ("UNAUTHORIZED", "FORBIDDEN"):
                    refusal = KeyRefused("stabyl", words)
                    return [events.EndLink(refusal.cause, refusal.remedy, refused=True)]
                return [events.VenueError(words)]
        return []

    def on_reply(self, frame: Frame) -> list[Event]:
        data = wire.read_reply(frame.body)
        match frame.path.split("/"):
            case [*_, "exchange", "orders"]:
                orders = [_order(row) for row in account_wire.Orders.model_validate(data).orders or ()]
                return [events.OrdersUpdate(orders, history=True), Signal(ORDER_PAGE, orders)]
            case [*_, "orders", _]:
                details = account_wire.OrderDetails.model_validate(data)
                fills = [_fill(row, details.order) for row in details.fills or ()]
                return [events.OrdersUpdate([_order(details.order)], True), events.FillsUpdate(fills, True)]
            case [*_, "overview"]:
                return self._overview(account_wire.Overview.model_validate(data), frame.time)
            case [*_, "transactions"]:
                page = account_wire.Transactions.model_validate(data)
                entries = [_transaction(row) for row in page.items or ()]
                return [events.ActivityUpdate(entries), Signal(NEXT_CURSOR, page.next_cursor)]
        return []

    def _data(self, frame: Frame, envelope: wire.Envelope) -> list[Event]:
        replayed = is_replayed(frame, envelope)
        update: Event
        match envelope.topic:
            case "user.orders":
                order = _order(account_wire.Order.model_validate(envelope.data), envelope.ts)
                update = events.OrdersUpdate([order], replayed)
            case "user.fills":
                update = events.FillsUpdate([_fill(account_wire.Fill.model_validate(envelope.data))], replayed)
            case _:
                return []
        restarted = self.cursors.enter(envelope.epoch)
        jumped = (self.cursors.advance(envelope.topic, envelope.seq) or 0) > 1
        return [update, Signal(MISSED)] if restarted or jumped else [update]

    def _overview(self, overview: account_wire.Overview, now: float) -> list[Event]:
        rows = [Balance(row.currency, row.available, row.locked) for row in overview.balances or ()]
        notices = []
        if (credit := overview.credit) and credit.currency:
            # An account without a credit line gets a row of zeros, which is not worth showing.
            self._has_credit = self._has_credit or bool(credit.credit_limit or credit.credit_used)
            if self._has_credit:
                rows.append(Balance(credit.currency, credit.available_credit, credit.credit_used, kind="credit"))
            flags = {"credit is overdue": credit.overdue, "withdrawals are blocked": credit.withdrawal_blocked}
            warning = " and ".join(words for words, raised in flags.items() if raised)
            if warning != self._credit_warning:
                self._credit_warning, text = warning, warning or "credit is in order again"
                notices = [Activity(f"credit {now}", now, "credit", text, credit.outstanding, credit.currency)]
        return [events.BalancesUpdate(rows, complete=True), *([events.ActivityUpdate(notices)] if notices else [])]


def _market_key(pair: str | None) -> str:
    return f"stabyl:{(pair or _ONLY_PAIR).upper()}"


def _order(row: account_wire.Order, sent: float | None = None) -> Order:
    status = row.status.lower()
    return Order(
        row.id,
        _market_key(row.pair_id),
        wire.side_of(row.side),
        row.order_type and row.order_type.lower(),
        "open" if status == "accepted" else status,
        row.price or None,
        row.quantity,
        row.filled_quantity,
        average_price=row.avg_fill_price or None,
        time_in_force=row.time_in_force and row.time_in_force.upper(),
        client_id=row.client_order_id or None,
        reason=row.cancel_reason or "",
        created=row.created_at,
        updated=row.timestamp or sent,
    )


def _fill(row: account_wire.Fill, order: account_wire.Order | None = None) -> Fill:
    """In an order's details, a fill leaves out what the order says."""
    order_id, pair, side = (order.id, order.pair_id, order.side) if order else (row.order_id, row.pair_id, row.side)
    maker = _MAKER.get((row.liquidity or "").lower())
    amounts = (row.price, row.quantity, row.fee)
    return Fill(row.id, order_id, _market_key(pair), row.time, wire.side_of(side), *amounts, row.fee_currency, maker)


def _transaction(row: account_wire.Transaction) -> Activity:
    kind = (row.tx_type or "transaction").lower()
    amount = -abs(row.amount) if row.amount and kind in _OUTGOING else row.amount
    text = ": ".join(filter(None, (" ".join(filter(None, (kind, row.status))), row.description)))
    return Activity(row.id, row.created_at, kind, text, amount, row.currency)
