"""The frames of Toobit's account stream."""

from collections.abc import Iterator
from decimal import Decimal
from typing import TYPE_CHECKING

from tui.simulator.account.account import Account
from tui.simulator.account.records import Event, Fill, Order, Position
from tui.simulator.calls import Json
from tui.simulator.toobit import account_wire as wire
from tui.simulator.toobit.market_wire import EXCHANGE_ID, FIRST_ID, Instrument, plain

if TYPE_CHECKING:
    from tui.simulator.toobit.face import ToobitFace

# The key in an event of each field of a REST row.
POSITION_KEYS = {
    "s": "symbol",
    "S": "side",
    "p": "avgPrice",
    "P": "position",
    "a": "available",
    "f": "flp",
    "m": "margin",
    "r": "realizedPnL",
    "up": "unrealizedPnL",
    "pr": "profitRate",
    "pv": "positionValue",
}


def frames(face: "ToobitFace", account: Account, event: Event) -> Iterator[object]:
    spot, stamp = account is face.wallets["spot"], {"E": face.forms.time(event.time)}
    if order := event.order:
        found = face.instrument(order.symbol)
        if not order.plan:
            yield [_order_report(found, account, order, event.fill) | stamp]
        elif not spot:
            report = _plan_report(found, order, account.ledger.leverage)
            yield [report] if face.forms.listed_plans else report
        if event.fill:
            yield [_ticket(found, order, event.fill) | stamp]
    if event.positions:
        yield [_position(face, account, position) | stamp for position in event.positions]
    if event.balances:
        changed = [{"a": each.asset, "f": plain(each.free), "l": plain(each.locked)} for each in event.balances]
        name = "outboundAccountInfo" if spot else "outboundContractAccountInfo"
        yield [{"e": name, **stamp, "T": True, "W": True, "D": True, "B": changed}]


def _order_report(found: Instrument, account: Account, order: Order, fill: Fill | None) -> Json:
    forms = found.forms
    fills = [each for each in account.fills if each.order_id == order.id] if order.filled else []
    fee = sum(each.fee for each in fills) if forms.cumulative_fees else fill.fee if fill else 0
    report = {
        "e": "contractExecutionReport" if found.perpetual else "executionReport",
        "s": found.name,
        "i": forms.text(FIRST_ID + order.id),
        "c": order.client_id,
        "S": order.side.upper(),
        "C": order.reduce_only,
        "o": "LIMIT" if found.perpetual or order.price else "MARKET_OF_BASE",
        "f": wire.time_in_force(order),
        "q": found.size(order.quantity),
        "p": plain(order.price),
        "pt": "MARKET" if order.price is None else "INPUT",
        "X": wire.STATUSES[order.status],
        "l": found.size(fill.quantity if fill else Decimal(0)),
        "z": found.size(order.filled),
        "L": plain(fill.price if fill else 0),
        "Z": found.size(order.filled_value) if forms.value_in_contracts else plain(order.filled_value),
        "n": plain(fee),
        "N": found.market.quote if fee else None if found.perpetual else "",
        "m": bool(fill and fill.maker),
        "w": True,
        "u": True,
        "O": forms.time(order.created),
        "U": forms.time(order.updated),
    }
    if not found.perpetual:
        return report | {"v": "0", "td": "0"}
    realised = plain(sum(each.realised_pnl for each in fills))
    return report | {"mt": found.margin_mode, "v": str(account.ledger.leverage), "rp": realised}


def _ticket(found: Instrument, order: Order, fill: Fill) -> Json:
    return {
        "e": "ticketInfo",
        "t": found.forms.time(fill.time),
        "s": found.name,
        "p": plain(fill.price),
        "q": found.size(fill.quantity),
        "T": found.forms.text(FIRST_ID + fill.id),
        "o": found.forms.text(FIRST_ID + order.id),
        "c": order.client_id,
        "a": found.forms.text(wire.ACCOUNT_ID),
        "m": fill.maker,
        "S": fill.side.upper(),
    }


def _position(face: "ToobitFace", account: Account, position: Position) -> Json:
    row, mode = face.position_row(account, position), face.instrument(position.symbol).margin_mode
    head = {"e": "outboundContractPositionInfo", "A": face.forms.text(wire.ACCOUNT_ID)}
    recorded = {"mp": row["markPrice"], "mm": plain(position.margin / 10)}
    terms = {"v": f"{position.leverage}.0", "mt": mode} | (recorded if face.forms.recorded_positions else {"rr": "10"})
    return head | {key: row[field] for key, field in POSITION_KEYS.items()} | terms


def _plan_report(found: Instrument, order: Order, leverage: int) -> Json:
    text, quote = found.forms.text, found.market.quote
    protects = f"{wire.position_side(order)}_{'PROFIT' if order.plan == 'take_profit' else 'LOSS'}"
    return wire.order_head(found, order) | {
        "eventType": "planExecutionReport",
        **dict.fromkeys(("accountId", "brokerUserId"), text(wire.ACCOUNT_ID)),
        **dict.fromkeys(("symbolId", "baseTokenId", "baseTokenName"), found.name),
        **dict.fromkeys(("quoteTokenId", "quoteTokenName"), quote),
        **dict.fromkeys(("spOrderId", "slOrderId", "openOrdinaryOrderId", "openOrderId"), text(0)),
        "symbolName": found.index_token,
        "type": "STOP",
        "planOrderType": "STOP_COMMON" if order.plan == "stop" else f"STOP_{protects}",
        "side": wire.futures_side(order),
        "priceType": "MARKET_PRICE" if order.price is None else "INPUT",
        "triggerPrice": plain(order.trigger_price),
        "quotePriceType": 0,
        "quotePrice": plain(found.market.last_price),
        "executedOrderId": text(FIRST_ID + order.child_id if order.child_id else 0),
        "executedPrice": plain(order.price if order.child_id else 0),
        "executedQty": found.size(order.quantity) if order.child_id else "0",
        **dict.fromkeys(("triggerType", "activeStatus", "fallType"), int(order.plan == "trailing")),
        "activePrice": "0",
        "fallQuantity": "0",
        "triggerDelay": 0,
        "leverage": str(leverage),
        "marginType": found.margin_mode,
        "isGuaranteedPrice": 0,
        "exchangeId": str(EXCHANGE_ID),
        "orgId": "9001",
    }
