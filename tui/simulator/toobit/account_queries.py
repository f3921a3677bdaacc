"""Toobit's signed REST reads. Lists run newest first."""

from collections.abc import Callable, Iterable
from itertools import islice
from typing import TYPE_CHECKING

from tui.simulator.account.records import Order
from tui.simulator.calls import Json, milliseconds
from tui.simulator.market.paths import DAY
from tui.simulator.toobit import account_wire as wire
from tui.simulator.toobit.market_wire import FIRST_ID, Instrument, plain
from tui.simulator.toobit.queries import Query
from tui.simulator.toobit.rules import Params, Product, choice, error, family, integer, required, row_limit

if TYPE_CHECKING:
    from tui.simulator.toobit.face import ToobitFace

PLAN_LISTS = ("STOP", "STOP_PROFIT_LOSS")


def _symbol(face: "ToobitFace", params: Params, product: Product) -> str | None:
    if "symbol" not in params:
        return None
    # Assumed: a symbol of another product is refused.
    if (found := face.by_name.get(params["symbol"])) is None or found.product != product:
        raise error(-1121, "Invalid symbol.")
    return found.market.symbol


def _within(params: Params, earliest: float = 0) -> Callable[[float], bool]:
    start, end = integer(params, "startTime", milliseconds(earliest)), integer(params, "endTime", 10**15)
    return lambda time: start <= milliseconds(time) <= end


def _order_page(
    face: "ToobitFace",
    params: Params,
    product: Product,
    category: str,
    orders: Iterable[Order] | None = None,
    row: Callable[[Instrument, Order, int], Json] = wire.order_row,
) -> list[Json]:
    """By default, of the open orders."""
    account, symbol, below = face.wallets[product], _symbol(face, params, product), integer(params, "orderId")
    chosen = (
        row(face.instrument(order.symbol), order, account.ledger.leverage)
        for order in sorted(account.open_orders if orders is None else orders, key=lambda order: -order.id)
        if wire.category(order) == category and symbol in (None, order.symbol) and not 0 < below <= FIRST_ID + order.id
    )
    return list(islice(chosen, row_limit(params, 500 if product == "spot" else 20)))


def _open_orders(face: "ToobitFace", params: Params) -> object:
    return _order_page(face, params, family(params), choice(params, "type", "LIMIT", *PLAN_LISTS))


def _history(face: "ToobitFace", params: Params) -> object:
    # Assumed: the history holds ended orders only, chosen by the time of their creation.
    product, within = family(params), _within(params, face.now() - 3 * DAY)
    ended = (order for order in face.wallets[product].orders.values() if not order.is_open and within(order.created))
    return _order_page(face, params, product, choice(params, "type", "LIMIT", *PLAN_LISTS), ended)


def _version_2(face: "ToobitFace", params: Params, category: str) -> Json:
    rows = _order_page(face, params, family(params), category, row=wire.order_row_v2)
    return {"code": 200, "msg": "success", "data": rows}


def _fills(face: "ToobitFace", params: Params, product: Product) -> list[Json]:
    account, symbol, within = face.wallets[product], _symbol(face, params, product), _within(params)
    # Assumed: `fromId` pages backwards as `orderId` does, and `toId` alone pages forwards. Both exclude their own row.
    below, above = integer(params, "fromId"), integer(params, "toId")
    chosen = (
        wire.fill_row(face.instrument(fill.symbol), fill, account.orders[fill.order_id])
        for fill in (account.fills if above and not below else reversed(account.fills))
        if symbol in (None, fill.symbol) and within(fill.time) and fill.order_id in account.orders
        if above < wire.FIRST_ROW_ID + fill.id < (below or 10**20)
    )
    return list(islice(chosen, row_limit(params, 500 if product == "spot" else 20)))


def _futures_fills(face: "ToobitFace", params: Params) -> object:
    required(params, "symbol")
    return _fills(face, params, family(params))


def _positions(face: "ToobitFace", params: Params) -> object:
    account, symbol = face.wallets[family(params)], _symbol(face, params, family(params))
    side = choice(params, "side", "", "LONG", "SHORT").lower()
    return [
        face.position_row(account, position)
        for position in account.positions.values()
        if symbol in (None, position.symbol) and side in ("", position.side)
    ]


def _futures_balance(face: "ToobitFace", params: Params) -> object:
    account = face.wallets[family(params)]
    held = [(position, face.instrument(position.symbol)) for position in account.positions.values()]
    margin = sum(position.margin for position, _ in held)
    cross = sum(position.unrealised_pnl(found.mark_price) for position, found in held if found.margin_mode == "CROSS")
    return [
        {
            face.forms.balance_key or "coin": balance.asset,
            "balance": plain(balance.total),
            "availableBalance": plain(balance.free + cross),
            "positionMargin": plain(margin),
            "orderMargin": plain(balance.locked - margin),
            "crossUnRealizedPnl": plain(cross),
            "coupon": "0",
        }
        for balance in account.balances.values()
    ]


def _today(face: "ToobitFace", params: Params) -> Json:
    account, midnight = face.wallets[family(params)], face.now() // DAY * DAY
    profit = sum(fill.realised_pnl - fill.fee for fill in account.fills if fill.time >= midnight)
    funds = next(iter(account.balances.values())).total
    return {"dayProfit": plain(profit), "dayProfitRate": plain(round(profit / funds, 4) if funds else 0)}


def _spot_balances(face: "ToobitFace", params: Params) -> Json:
    rows = [
        dict.fromkeys((face.forms.balance_key or "asset", "assetId", "assetName"), balance.asset)
        | {"total": plain(balance.total), "free": plain(balance.free), "locked": plain(balance.locked)}
        for balance in face.wallets["spot"].balances.values()
    ]
    return {"userId": face.forms.text(wire.ACCOUNT_ID), "balances": rows}


# With their weights.
ACCOUNT_QUERIES: dict[str, tuple[Query, int]] = {
    "/api/v1/futures/balance": (_futures_balance, 5),
    "/api/v1/futures/positions": (_positions, 5),
    "/api/v1/futures/openOrders": (_open_orders, 1),
    "/api/v1/futures/historyOrders": (_history, 5),
    "/api/v1/futures/userTrades": (_futures_fills, 5),
    "/api/v1/futures/todayPnl": (_today, 5),
    "/api/v2/futures/open-orders": (lambda face, params: _version_2(face, params, "LIMIT"), 1),
    "/api/v2/futures/open-algo-orders": (
        lambda face, params: _version_2(face, params, choice(params, "stopCategory", *PLAN_LISTS)),
        1,
    ),
    "/api/v1/account": (_spot_balances, 5),
    "/api/v1/spot/openOrders": (lambda face, params: _order_page(face, params, "spot", "LIMIT"), 1),
    "/api/v1/account/trades": (lambda face, params: _fills(face, params, "spot"), 5),
}
