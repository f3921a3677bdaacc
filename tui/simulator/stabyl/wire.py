"""Stabyl's messages."""

from datetime import UTC, datetime, timedelta
from decimal import Decimal
from uuid import UUID

from tui.simulator.account.records import Balance, Fill, Order, Transfer
from tui.simulator.calls import Json, milliseconds
from tui.simulator.market.market import Market
from tui.simulator.market.records import Candle, Level, Trade, Update

INTERVALS = ("1m", "5m", "15m", "1h", "4h", "1d")
STATUSES = ("pending", "accepted", "partially_filled", "filled", "cancelled", "rejected", "expired")
EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
SCRAMBLER = 0x9E3779B97F4A7C15F39CC0605CEDC835


def uuid(number: int) -> str:
    """Ids that say nothing about their order."""
    return str(UUID(int=number * SCRAMBLER % 2**128, version=4))


def moment(time: float) -> str:
    text = (EPOCH + timedelta(milliseconds=milliseconds(time))).isoformat(timespec="milliseconds")
    return text.removesuffix("+00:00").removesuffix(".000") + "Z"


def amount(value: Decimal | None) -> str | None:
    if value is None:
        return None
    whole, _, fraction = f"{value:f}".partition(".")
    return f"{whole}.{fraction.rstrip('0').ljust(2, '0')}"


def pair_key(market: Market) -> str:
    return market.symbol.replace("/", "_").upper()


def status(order: Order) -> str:
    return "accepted" if order.status == "open" else order.status


def _levels(levels: list[Level]) -> list[Json]:
    return [{"price": amount(price), "quantity": amount(size)} for price, size in levels]


def snapshot(market: Market, levels: int | None = None) -> Json:
    bids, asks = _levels(market.bids(levels)), _levels(market.asks(levels))
    return {"pair_id": market.symbol, "sequence": market.sequence, "bids": bids, "asks": asks}


def deltas(market: Market, update: Update) -> Json:
    # Assumed: a quantity is the level's new total, zero removes it, and the other side is spelt `ask`.
    updates = [
        {
            "side": change.side,
            "price": amount(market.price(change.ticks)),
            "quantity": amount(market.size(change.lots)),
            "sequence": change.sequence,
        }
        for change in update.changes
    ]
    return {"pair_id": market.symbol, "updates": updates, "timestamp": moment(update.time)}


def trade(trade: Trade, time_key: str) -> Json:
    # Assumed: `side` is the taker's.
    return {
        "id": uuid(trade.id),
        "price": amount(trade.price),
        "quantity": amount(trade.quantity),
        "side": trade.side,
        "sequence": trade.sequence,
        time_key: moment(trade.time),
    }


def ticker(market: Market, now: float) -> Json:
    day = market.ticker()
    return {
        "pair_id": market.symbol,
        "last": amount(day.last),
        "best_bid": amount(day.bid[0]) if day.bid else None,
        "best_ask": amount(day.ask[0]) if day.ask else None,
        "volume": amount(day.volume),
        "volume_quote": amount(day.quote_volume),
        "timestamp": moment(now),
    }


def candle(candle: Candle) -> Json:
    # Assumed: `timestamp` is the candle's start, and a span with no trade has no candle.
    return {
        "timestamp": moment(candle.time),
        "open": amount(candle.open),
        "high": amount(candle.high),
        "low": amount(candle.low),
        "close": amount(candle.close),
        "volume": amount(candle.volume),
        "volume_quote": amount(candle.quote_volume),
        "trade_count": candle.trades,
    }


def _order(order: Order) -> Json:
    return {
        "id": uuid(order.id),
        "client_order_id": order.client_id,
        "pair_id": order.symbol,
        "side": order.side,
        "order_type": order.type,
        "time_in_force": "GTC" if order.price else "IOC",
        "status": status(order),
        "price": amount(order.price),
        "quantity": amount(order.quantity),
        "filled_quantity": amount(order.filled),
        "avg_fill_price": amount(order.average_price),
        "created_at": moment(order.created),
    }


def order_row(order: Order) -> Json:
    return _order(order) | {"replace": {"replaced_by_order_id": None, "replaces_order_id": None}}


def order_detail(order: Order) -> Json:
    return order_row(order) | {"remaining_quantity": amount(order.remaining), "cancel_reason": order.reason or None}


def order_event(order: Order) -> Json:
    row = _order(order)
    return row | {
        "order_id": row["id"],
        "time_in_force": row["time_in_force"].lower(),
        "remaining_quantity": amount(order.remaining),
        "timestamp": moment(order.updated),
    }


def _fill(fill: Fill) -> Json:
    return {
        "price": amount(fill.price),
        "quantity": amount(fill.quantity),
        "fee": amount(fill.fee),
        "fee_currency": fill.fee_asset,
    }


def fill_row(fill: Fill) -> Json:
    return {"id": uuid(fill.id), **_fill(fill), "created_at": moment(fill.time)}


def fill_event(fill: Fill, sequence: int) -> Json:
    return _fill(fill) | {
        "fill_id": uuid(fill.id),
        "order_id": uuid(fill.order_id),
        "pair_id": fill.symbol,
        "side": fill.side,
        "liquidity": "maker" if fill.maker else "taker",
        "notional": amount(fill.price * fill.quantity),
        "sequence": sequence,
        "timestamp": moment(fill.time),
    }


def balance(balance: Balance) -> Json:
    return {
        "currency": balance.asset,
        "available": amount(balance.free),
        "locked": amount(balance.locked),
        "total": amount(balance.total),
        "rail_equivalents": None,
    }


def transaction(transfer: Transfer) -> Json:
    kind = "deposit" if transfer.amount > 0 else "withdrawal"
    return {
        "id": uuid(transfer.id),
        "tx_type": kind,
        "amount": amount(abs(transfer.amount)),
        "currency": transfer.asset,
        "rail": "fiat" if transfer.asset == "NGN" else "crypto",
        "settlement_rail": "NGN" if transfer.asset == "NGN" else "USDT",
        "status": "success",
        "reference": f"SIM-{transfer.id}",
        "description": f"Simulated {kind}",
        "created_at": moment(transfer.time),
    }
