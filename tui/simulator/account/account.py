"""One account's truth, and the calls that script it. Its orders rest in the simulated books."""

from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import replace
from decimal import Decimal
from itertools import count, islice

from tui.simulator.account.ledger import CLOSES, Ledger
from tui.simulator.account.records import Event, Fill, Order, Plan, Status, Transfer
from tui.simulator.market.listing import Amount, whole_units
from tui.simulator.market.market import BOOK_SIDE, Market, Resting
from tui.simulator.market.records import Side

REMEMBERED = 20_000


class Account:
    def __init__(
        self,
        market: Callable[[str], Market],
        now: Callable[[], float],
        balances: Mapping[str, Amount],
        first_id: int = 1,
        name: str = "main",
        fee_rate: Amount = "0.001",
        leverage: int = 10,
        places: int = 8,
    ) -> None:
        """Fees are paid in the quote asset. Money is rounded to `places` decimals."""
        self.name, self.now = name, now
        self.ledger = Ledger(leverage, places)
        self.balances = self.ledger.balances  # by asset
        self.positions = self.ledger.positions  # by symbol and `long` or `short`; open ones only
        self.orders: dict[int, Order] = {}  # oldest first
        self.fills: deque[Fill] = deque(maxlen=REMEMBERED)
        self.transfers: deque[Transfer] = deque(maxlen=REMEMBERED)
        self.listeners: list[Callable[[Account, Event], None]] = []
        self.updated = 0.0  # the time of the last event
        self._market = market
        self._fee_rate = Decimal(fee_rate)
        self._ids = count(first_id + 1)
        self._open: dict[int, Order] = {}
        self._resting: dict[int, Resting] = {}
        for asset, amount in balances.items():
            self.ledger.move(asset, Decimal(amount))
        self.ledger.take_changes()

    @property
    def open_orders(self) -> list[Order]:
        return list(self._open.values())

    def place(
        self,
        symbol: str,
        side: Side,
        quantity: Amount,
        price: Amount | None = None,
        *,
        reduce_only: bool = False,
        rest: bool = True,
    ) -> Order:
        """A limit order, or with no price a market order. It is rejected if the account cannot afford it.

        With `rest=False` it stays out of the book, so that only `fill` fills it.
        """
        order = self._draft(symbol, side, quantity, price, reduce_only)
        self._submit(order, rest)
        return order

    def place_plan(
        self,
        symbol: str,
        side: Side,
        quantity: Amount,
        plan: Plan,
        trigger_price: Amount | None = None,
        price: Amount | None = None,
        trail: Amount | None = None,
    ) -> Order:
        """An order that waits for the last price. A trailing one needs `trail`, the others `trigger_price`."""
        if (trail if plan == "trailing" else trigger_price) is None:
            raise ValueError(f"a {plan} order needs {'trail' if plan == 'trailing' else 'trigger_price'}")
        order = self._draft(symbol, side, quantity, price, plan != "stop" and self._market(symbol).kind != "spot")
        order.plan = plan
        order.trigger_price = None if trigger_price is None else Decimal(trigger_price)
        order.trail = None if trail is None else Decimal(trail)
        self._follow(order)
        self._advance(order, "open")
        return order

    def reject(
        self, symbol: str, side: Side, quantity: Amount, price: Amount | None = None, reason: str = "insufficient funds"
    ) -> Order:
        """An order that the venue refuses on arrival."""
        order = self._draft(symbol, side, quantity, price, False)
        order.reason = reason
        self._advance(order, "rejected")
        return order

    def cancel(self, order: Order | int, status: Status = "cancelled") -> None:
        """End an open order; `status` may also be `expired` or `rejected`."""
        order = self._still_open(order)
        self._withdraw(order, order.remaining)
        self._advance(order, status)

    def fill(self, order: Order | int, quantity: Amount | None = None, price: Amount | None = None) -> Fill:
        """Fill an order where it stands, by default in whole and at its own price. No public trade is printed."""
        order = self._still_open(order)
        amount = order.remaining if quantity is None else Decimal(quantity)
        if not 0 < amount <= order.remaining:
            raise ValueError(f"order {order.id} has {order.remaining} left, so {amount} cannot be filled")
        self._withdraw(order, amount)
        at = Decimal(price or order.price or self._market(order.symbol).last_price)
        return self._execute(order, at, amount, maker=order.price is not None)

    def trigger(self, order: Order | int) -> Order:
        """Fire a plan order now, and return the order that it places."""
        plan = self._still_open(order)
        child = self._draft(plan.symbol, plan.side, plan.quantity, plan.price, plan.reduce_only)
        plan.child_id = child.id
        self._advance(plan, "triggered")
        self._submit(child, rest=True)
        return child

    def deposit(self, asset: str, amount: Amount) -> Transfer:
        """A negative amount is a withdrawal."""
        transfer = Transfer(next(self._ids), self._stamp(), asset, Decimal(amount))
        self.transfers.append(transfer)
        self.ledger.move(asset, transfer.amount)
        self._tell(Event(transfer.time, transfer=transfer))
        return transfer

    def check_triggers(self) -> None:
        for order in self.open_orders:
            if order.is_open and order.reduce_only and not self._covered(order):
                self.cancel(order)
            elif order.is_open and order.plan:
                self._follow(order)
                last, trigger = self._market(order.symbol).last_price, order.trigger_price
                on_rise = (order.side == "buy") != (order.plan == "take_profit")
                if trigger is not None and (last >= trigger if on_rise else last <= trigger):
                    self.trigger(order)

    def _covered(self, order: Order) -> bool:
        position = self.positions.get((order.symbol, CLOSES[order.side]))
        return position is not None and position.quantity >= order.remaining

    def _follow(self, order: Order) -> None:
        if order.trail is not None:
            last = self._market(order.symbol).last_price
            tighter, level = (min, last + order.trail) if order.side == "buy" else (max, last - order.trail)
            order.trigger_price = tighter(level, order.trigger_price or level)

    def _draft(self, symbol: str, side: Side, quantity: Amount, price: Amount | None, reduce_only: bool) -> Order:
        market = self._market(symbol)
        size = market.size(whole_units(quantity, market.step))
        limit = None if price is None else market.price(whole_units(price, market.tick))
        if not size:
            raise ValueError("an order needs a quantity above zero")
        return Order(next(self._ids), symbol, side, size, limit, 0.0, 0.0, reduce_only=reduce_only)

    def _submit(self, order: Order, rest: bool) -> None:
        market = self._market(order.symbol)
        if not self.ledger.can_afford(market, order):
            order.reason = "insufficient funds"
            self._advance(order, "rejected")
            return
        self._advance(order, "open")
        if not rest:
            return
        limit = None if order.price is None else whole_units(order.price, market.tick)
        for trade in market.match(order.side, whole_units(order.quantity, market.step), limit):
            self._execute(order, trade.price, trade.quantity, maker=False)
        if order.is_open and limit is None:
            self._advance(order, "expired")
        elif order.is_open and limit is not None:
            resting = self._resting[order.id] = Resting(
                BOOK_SIDE[order.side],
                limit,
                whole_units(order.remaining, market.step),
                lambda quantity: self._execute(order, market.price(limit), quantity, maker=True),
            )
            market.rest(resting)
        market.publish()

    def _still_open(self, order: Order | int) -> Order:
        found = self.orders[order if isinstance(order, int) else order.id]
        if not found.is_open:
            raise ValueError(f"order {found.id} is already {found.status}")
        return found

    def _withdraw(self, order: Order, quantity: Decimal) -> None:
        if resting := self._resting.get(order.id):
            market = self._market(order.symbol)
            market.withdraw(resting, whole_units(quantity, market.step))
            market.publish()

    def _execute(self, order: Order, price: Decimal, quantity: Decimal, maker: bool) -> Fill:
        market = self._market(order.symbol)
        fee = self.ledger.rounded(price * quantity * self._fee_rate)
        realised = self.ledger.settle(market, order, price, quantity, fee)
        order.filled += quantity
        order.filled_value += price * quantity
        time = self._stamp()
        fill = Fill(
            next(self._ids),
            order.id,
            order.symbol,
            time,
            order.side,
            price,
            quantity,
            fee,
            market.quote,
            maker,
            realised,
        )
        self.fills.append(fill)
        self._advance(order, "partially_filled" if order.remaining else "filled", fill)
        return fill

    def _advance(self, order: Order, status: Status, fill: Fill | None = None) -> None:
        order.status, order.updated = status, fill.time if fill else self._stamp()
        order.created = order.created or order.updated
        order.version += 1
        self.orders[order.id] = order
        if order.is_open:
            self._open[order.id] = order
        else:
            self._open.pop(order.id, None)
            self._resting.pop(order.id, None)
        if len(self.orders) > REMEMBERED:
            for ended in [old for old in islice(self.orders, 1000) if old not in self._open]:
                del self.orders[ended]
        self.ledger.hold(self._market(order.symbol), order)
        self._tell(Event(order.updated, replace(order), fill))

    def _stamp(self) -> float:
        """Each event gets a millisecond of its own, as one tick stands for a span of time."""
        self.updated = (max(int(self.now() * 1000), int(self.updated * 1000) + 1) + 0.5) / 1000
        return self.updated

    def _tell(self, event: Event) -> None:
        positions, balances = self.ledger.take_changes()
        for listener in self.listeners:
            listener(self, replace(event, positions=positions, balances=balances))
