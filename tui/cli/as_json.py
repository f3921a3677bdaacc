"""State in its public JSON form. Keys may be added, but never renamed or removed."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from tui.model.account import Activity, Balance, Fill, Order, Position
from tui.model.market import Market
from tui.model.market_data import Candle, Ticker, Trade
from tui.model.numbers import plain
from tui.model.status import Health
from tui.model.times import DEFAULT_INTERVAL, rfc3339
from tui.stores.account import AccountStore
from tui.stores.hub import Hub
from tui.stores.market import MarketStore

Json = dict[str, Any]

KEYS: dict[type, str] = {
    Market: "venue symbol native kind base quote tick step contract_size",
    Trade: "id time price quantity side",
    Candle: "time open high low close volume",
    Ticker: "last open high low volume quote_volume bid ask",
    Order: "id market side type status price quantity filled average_price trigger_price trigger time_in_force "
    "client_id reason created updated account",
    Fill: "id order_id market time side price quantity fee fee_asset maker realised account",
    Position: "market side quantity entry_price mark_price unrealised realised currency leverage margin_mode "
    "liquidation_price account",
    Balance: "asset free locked kind account",
    Activity: "id time kind text amount asset account",
}


_TIMES = ("time", "created", "updated", "next_funding")


def fields(**held: Any) -> Json:
    return {key: _value(key, value) for key, value in held.items()}


def row(record: object) -> Json:
    return {key: _value(key, getattr(record, key)) for key in KEYS[type(record)].split()}


def _value(key: str, held: Any) -> Any:
    if held is None or held == "":
        return None
    if key in _TIMES:
        return rfc3339(held)
    return plain(held) if isinstance(held, Decimal) else held


def status(health: Health) -> Json:
    return {"status": health.status.value, "detail": health.detail}


def state(hub: Hub, markets: Iterable[str], accounts: Iterable[str], depth: int) -> Json:
    return {
        "markets": {key: _market(hub.market(key), depth) for key in markets},
        "accounts": {venue: _account(hub.account(venue)) for venue in accounts},
    }


def _market(store: MarketStore, depth: int) -> Json:
    ticker = store.ticker
    perpetual = fields(mark_price=ticker.mark, funding_rate=ticker.funding_rate, next_funding=ticker.next_funding)
    return {
        **status(store.health),
        "sequence": store.book.sequence,
        "bids": [[plain(price), plain(size)] for price, size in store.book.bids.top(depth)],
        "asks": [[plain(price), plain(size)] for price, size in store.book.asks.top(depth)],
        "trades": [row(trade) for trade in store.tape.trades],
        "candles": [row(candle) for candle in store.candles(DEFAULT_INTERVAL).candles],
        "ticker": row(ticker.current or Ticker()) | perpetual,
        "notes": {channel: text for channel, text in (store.notes | store.stopped).items() if text},
    }


def _account(store: AccountStore) -> Json:
    tables = ("orders", "fills", "positions", "balances", "activity")
    rows = {name: [row(record) for record in getattr(store, name)] for name in tables}
    return {**status(store.health), **rows, "notes": dict(store.notes)}
