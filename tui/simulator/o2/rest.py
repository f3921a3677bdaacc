"""O2's REST routes. None needs a key."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, TypeVar

from tui.simulator.account.records import Fill, Order
from tui.simulator.calls import Call, Json, Refusal, whole_number
from tui.simulator.market.records import Trade
from tui.simulator.o2.account_wire import TradeAccount, on_chain
from tui.simulator.o2.forms import in_unit
from tui.simulator.o2.ids import make_id, read_id
from tui.simulator.o2.market_wire import Pair

if TYPE_CHECKING:
    from tui.simulator.o2.face import O2Face

Row = TypeVar("Row", Trade, Fill, Order)
RESOLUTIONS = (
    "1s",
    "1m",
    "2m",
    "3m",
    "5m",
    "15m",
    "30m",
    "1h",
    "2h",
    "4h",
    "6h",
    "8h",
    "12h",
    "1d",
    "3d",
    "1w",
    "1M",
    "3M",
)
PRECISIONS = {str(10**exponent) for exponent in range(19)}
MOST_TRADES, MOST_ORDERS, MOST_BARS = 50, 200, 5000


def error(code: int, message: str, status: int = 400) -> Refusal:
    # Assumed: the HTTP status of each code.
    return Refusal(status, {"code": code, "message": message})


def _invalid(name: str) -> Refusal:
    return error(1001, f"Invalid request: missing or malformed {name}")


def _integer(call: Call, name: str) -> int:
    if (number := whole_number(call.query.get(name))) is None:
        raise _invalid(name)
    return number


def _one_id(call: Call, *names: str) -> tuple[str, str]:
    """Exactly one of these parameters, and its id."""
    given = [name for name in names if name in call.query]
    if len(given) != 1 or (found := read_id(call.query[given[0]])) is None:
        raise _invalid(" or ".join(names))
    return given[0], found


def _pair(face: "O2Face", call: Call) -> Pair:
    if (pair := face.pairs.get(_one_id(call, "market_id")[1])) is None:
        raise error(2000, "Market not found", 404)
    return pair


def _holder(face: "O2Face", call: Call, wallet_name: str) -> tuple[Json, TradeAccount | None]:
    """A wallet's own address has no orders, fills or funds: they are its trade account's."""
    name, wanted = _one_id(call, "contract", wallet_name)
    if name == "contract":
        return {"ContractId": wanted}, next((each for each in face.trade_accounts if each.id == wanted), None)
    return {"Address": wanted}, None


def _onward(face: "O2Face", call: Call, rows: Sequence[Row], noun: str) -> tuple[Sequence[Row], int]:
    """Of `rows`, which run oldest first, those from the start of the page on; and how many were asked for."""
    unit, most = (face.forms.order_time, MOST_ORDERS) if noun == "order" else (face.forms.trade_time, MOST_TRADES)
    count, direction, start_name = _integer(call, "count"), call.query.get("direction"), f"start_{noun}_id"
    if direction not in ("asc", "desc"):
        raise _invalid("direction")
    if not 0 < count <= most:
        raise error(5001 if noun == "trade" else 7002, f"count must be from 1 to {most}")
    if ("start_timestamp" in call.query) != (start_name in call.query):
        raise error(7002, f"start_timestamp and {start_name} go together")
    rows = rows if direction == "asc" else rows[::-1]
    if start_name not in call.query:
        return rows, count
    start = _integer(call, "start_timestamp"), read_id(call.query[start_name])
    # Assumed: the start is named exactly as a row gave it.
    for index, row in enumerate(rows):
        time = row.created if isinstance(row, Order) else row.time
        if in_unit(time, unit) == start[0] and make_id(row.id) == start[1]:
            return rows[index + (not face.forms.inclusive_pages) :], count
    raise error(7002, f"no {noun} has that id and timestamp")


def _markets(face: "O2Face", call: Call) -> Json:
    names = ("books_registry_id", "accounts_registry_id", "trade_account_oracle_id")
    chain = {name: make_id(name) for name in names} | {"chain_id": "0x0", "base_asset_id": make_id("asset", "ETH")}
    return chain | {"markets": [pair.listing() for pair in face.pairs.values()]}


def _summary(face: "O2Face", call: Call) -> object:
    pair = _pair(face, call)
    day = pair.ticker(call.time)
    prices = {f"{key}_price": day[key] for key in ("last", "high", "low")}
    return [pair.named | prices | {"volume_24h": day["base_volume"], "change_24h": day["percentage"]}]


def _depth(face: "O2Face", call: Call) -> Json:
    if call.query.get("precision") not in PRECISIONS:
        raise _invalid("precision")
    limit = _integer(call, "limit") if "limit" in call.query else None
    key = face.forms.snapshot_key or "orders"
    return {"action": "depth"} | _pair(face, call).book(key, int(call.query["precision"]), limit)


def _trades(face: "O2Face", call: Call) -> Json:
    pair = _pair(face, call)
    trades, count = _onward(face, call, list(pair.market.trades), "trade")
    return pair.named | {"trades": [pair.trade(trade) for trade in trades[:count]]}


def _bars(face: "O2Face", call: Call) -> Json:
    pair, start, end = _pair(face, call), _integer(call, "from"), _integer(call, "to")
    if call.query.get("resolution") not in RESOLUTIONS:
        raise _invalid("resolution")
    if start > end:
        raise error(7001, "Invalid time range")
    back = _integer(call, "count_back") if "count_back" in call.query else 0
    # Assumed: a bar is stamped with its open time, bars run oldest first, and empty ones are left out.
    candles = pair.market.candles(call.query["resolution"], min(back or MOST_BARS, MOST_BARS), end=end / 1000)
    bars = [pair.bar(candle) for candle in candles if back or candle.time * 1000 >= start]
    return {"action": "bars"} | pair.named | {"bars": bars}


def _accounts(face: "O2Face", call: Call) -> Json:
    name, wanted = _one_id(call, "owner", "owner_contract", "trade_account_id")
    for each in face.trade_accounts:
        if (name, wanted) in (("owner", each.owner), ("trade_account_id", each.id)):
            return each.describe()
    if face.forms.missing_account_error:
        raise error(4002, "Account not found", 404)
    return dict.fromkeys(("trade_account_id", "trade_account", "session"))


def _balance(face: "O2Face", call: Call) -> Json:
    wanted, (_, holder) = _one_id(call, "asset_id")[1], _holder(face, call, "address")
    asset = next((asset for asset in face.decimals if make_id("asset", asset) == wanted), None)
    if holder and asset:
        return holder.balance(asset)
    return {"total_unlocked": "0", "total_locked": "0", "trading_account_balance": "0", "order_books": {}}


def _orders_of(holder: TradeAccount, pair: Pair) -> list[Order]:
    return [order for order in holder.account.orders.values() if order.symbol == pair.market.symbol and on_chain(order)]


def _orders(face: "O2Face", call: Call) -> Json:
    pair, (identity, holder) = _pair(face, call), _holder(face, call, "account")
    unwanted = {"true": False, "false": True}.get(call.query.get("is_open", ""))
    onward, count = _onward(face, call, _orders_of(holder, pair) if holder else [], "order")
    page = [order for order in onward if order.is_open != unwanted][:count]
    return {"identity": identity} | pair.named | {"orders": holder.orders(page) if holder else []}


def _order(face: "O2Face", call: Call) -> Json:
    pair, wanted = _pair(face, call), _one_id(call, "order_id")[1]
    for holder in face.trade_accounts:
        for order in reversed(_orders_of(holder, pair)):
            if make_id(order.id) == wanted:
                return {"order": holder.orders([order])[0]}
    raise error(3000, "Order not found", 404)


def _own_trades(face: "O2Face", call: Call) -> Json:
    pair, (_, holder) = _pair(face, call), _holder(face, call, "account")
    fills = [fill for fill in holder.account.fills if fill.symbol == pair.market.symbol] if holder else []
    onward, count = _onward(face, call, fills, "trade")
    return pair.named | {"trades": [holder.trade(fill) for fill in onward[:count]] if holder else []}


ROUTES: dict[str, Callable[["O2Face", Call], object]] = {
    "/health": lambda face, call: {"status": "ok"},
    "/v1/markets": _markets,
    "/v1/markets/ticker": lambda face, call: [_pair(face, call).ticker(call.time)],
    "/v1/markets/summary": _summary,
    "/v1/depth": _depth,
    "/v1/trades": _trades,
    "/v1/bars": _bars,
    "/v1/accounts": _accounts,
    "/v1/balance": _balance,
    "/v1/orders": _orders,
    "/v1/order": _order,
    "/v1/trades_by_account": _own_trades,
}
