"""An account as O2 shows it. A rejected order never reaches the chain, and O2's plan orders are not simulated."""

from collections.abc import Iterable
from decimal import Decimal
from typing import TYPE_CHECKING

from tui.simulator.account.account import Account
from tui.simulator.account.records import Balance, Fill, Order
from tui.simulator.calls import Json
from tui.simulator.market.market import OPPOSITE
from tui.simulator.o2.ids import make_id
from tui.simulator.o2.market_wire import Pair, scaled

if TYPE_CHECKING:
    from tui.simulator.o2.face import O2Face


def on_chain(order: Order) -> bool:
    return order.status != "rejected" and not order.plan


class TradeAccount:
    def __init__(self, face: "O2Face", account: Account, number: int) -> None:
        self.account = account
        self.owner, self.id = make_id("owner", number), make_id("trade account", number)
        self.nonce = len(account.orders)
        self._face, self._forms = face, face.forms

    @property
    def identity(self) -> Json:
        return {"ContractId": self._forms.id(self.id)}

    def describe(self) -> Json:
        owner = {"Address": self._forms.id(self.owner)}
        details = {"owner": owner, "nonce": str(self.nonce), "last_modification": 0, "sync_state": {}}
        return {"trade_account_id": self._forms.id(self.id), "trade_account": details, "session": None}

    def balance(self, asset: str) -> Json:
        forms, decimals = self._forms, self._face.decimals[asset]
        balance = self.account.balances.get(asset, Balance(asset))
        free = scaled(balance.free, decimals)
        pairs = [pair for pair in self._face.pairs.values() if asset in (pair.market.base, pair.market.quote)]
        # Some of what is free lies unsettled in each book, so `trading_account_balance` is not the whole.
        unsettled = free // 10 // max(1, len(pairs))
        books = {
            forms.id(pair.id): {
                "locked": forms.raw(scaled(self._locked(pair, asset), decimals)),
                "unlocked": forms.raw(unsettled),
                "fee": "0",
            }
            for pair in pairs
        }
        return {
            "total_unlocked": forms.raw(free),
            "total_locked": forms.raw(scaled(balance.locked, decimals)),
            "trading_account_balance": forms.raw(free - unsettled * len(pairs)),
            "order_books": books,
        }

    def balance_entry(self, asset: str) -> Json:
        return {"identity": self.identity, "asset_id": self._forms.id(make_id("asset", asset))} | self.balance(asset)

    def orders(self, orders: Iterable[Order]) -> list[Json]:
        fills: dict[int, tuple[Order, list[Fill]]] = {order.id: (order, []) for order in orders}
        for fill in self.account.fills:
            if fill.order_id in fills:
                fills[fill.order_id][1].append(fill)
        return [self._order(order, its_fills) for order, its_fills in fills.values()]

    def trade(self, fill: Fill) -> Json:
        side, other = fill.side if fill.maker else OPPOSITE[fill.side], {"ContractId": make_id("crowd", fill.id)}
        row = self._face.pair(fill.symbol).execution(fill.id, fill.time, side, fill.price, fill.quantity)
        own, theirs = ("maker", "taker") if fill.maker else ("taker", "maker")
        return row | {own: self.identity, theirs: other, "trader_side": own}

    def _locked(self, pair: Pair, asset: str) -> Decimal:
        held = (pair.market.symbol, "sell" if asset == pair.market.base else "buy")
        return sum((o.locked for o in self.account.open_orders if (o.symbol, o.side) == held), Decimal(0))

    def _order(self, order: Order, fills: list[Fill]) -> Json:
        forms, pair = self._forms, self._face.pair(order.symbol)
        row = {
            "order_id": forms.id(make_id(order.id)),
            "side": order.side.title(),
            # Assumed: a market order's price is zero.
            "price": pair.price(order.price),
            "quantity": pair.size(order.quantity),
            "quantity_fill": pair.size(order.filled),
            "timestamp": forms.time(order.created, forms.order_time),
            "close": not order.is_open,
            "partially_filled": 0 < order.filled < order.quantity,
            "cancel": order.status in ("cancelled", "expired"),
        }
        average = {"price_fill": pair.price(order.filled_value / order.filled if order.filled else None)}
        if forms.sparse_orders:
            return row | average if order.filled else row
        steps = ["created"] + ["trade"] * len(fills)
        history = [{"type": kind, "status": "success", "tx_id": make_id(order.id, n)} for n, kind in enumerate(steps)]
        executions = [
            {
                "order_id": forms.id(make_id("crowd", fill.id)),
                "price": pair.price(fill.price),
                "quantity": pair.size(fill.quantity),
                "timestamp": forms.time(fill.time, forms.order_time),
                "fee": pair.price(fill.fee),
            }
            for fill in fills
        ]
        details = {"owner": self.identity, "order_type": _order_type(pair, order), "history": history}
        return row | average | pair.named | details | {"fills": executions}


def _order_type(pair: Pair, order: Order) -> object:
    """Some orders take the object forms, so that a client meets both."""
    unusual = order.id % 3 == 0
    if order.price is not None:
        return {"Limit": [pair.price(order.price), int(order.created)]} if unusual else "Spot"
    bounds = {"max_price": pair.price(pair.market.last_price * 2), "min_price": "0"}
    return {"BoundedMarket": bounds} if unusual else "Market"
