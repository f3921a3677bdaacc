"""Balances and positions: what orders hold, and what fills move."""

from dataclasses import replace
from decimal import Decimal

from tui.simulator.account.records import ZERO, Balance, Direction, Order, Position
from tui.simulator.market.market import Market

OPENS: dict[str, Direction] = {"buy": "long", "sell": "short"}
CLOSES: dict[str, Direction] = {"buy": "short", "sell": "long"}


class Ledger:
    """Spot swaps two balances. A perpetual holds margin and may be long and short at once. An equity nets."""

    def __init__(self, leverage: int, places: int) -> None:
        self.leverage = leverage
        self.balances: dict[str, Balance] = {}
        self.positions: dict[tuple[str, Direction], Position] = {}
        self._places = places
        self._changed_balances: dict[str, Balance] = {}
        self._changed_positions: dict[Direction, Position] = {}

    def rounded(self, amount: Decimal) -> Decimal:
        return Decimal(f"{amount:.{self._places}f}")

    def move(self, asset: str, free: Decimal, locked: Decimal = ZERO) -> None:
        balance = self.balances.setdefault(asset, Balance(asset))
        if free or locked:
            balance.free += free
            balance.locked += locked
            self._changed_balances[asset] = balance

    def can_afford(self, market: Market, order: Order) -> bool:
        if order.reduce_only:
            position = self.positions.get((order.symbol, CLOSES[order.side]))
            return position is not None and position.quantity >= order.quantity
        asset, amount = self._needed(market, order)
        return amount <= self.balances.get(asset, Balance(asset)).free

    def hold(self, market: Market, order: Order) -> None:
        """Bring the funds that an order holds into line with its state."""
        asset, amount = self._needed(market, order)
        amount = amount if order.is_open and not order.plan else ZERO
        self.move(asset, order.locked - amount, amount - order.locked)
        order.locked = amount

    def settle(self, market: Market, order: Order, price: Decimal, quantity: Decimal, fee: Decimal) -> Decimal:
        """Book a fill, and return the profit that it realised."""
        bought = quantity if order.side == "buy" else -quantity
        cost = ZERO if market.kind == "perpetual" else self.rounded(bought * price)
        self.move(market.quote, -cost - fee)
        if market.kind == "spot":
            self.move(market.base, bought)
            return ZERO
        realised = ZERO
        opposite = self.positions.get((order.symbol, CLOSES[order.side]))
        if opposite and (order.reduce_only or market.kind == "equity"):
            closed = min(quantity, opposite.quantity)
            realised = self._reduce(market, opposite, price, closed)
            quantity -= closed
        if quantity:
            self._increase(market, OPENS[order.side], price, quantity)
        return realised

    def take_changes(self) -> tuple[tuple[Position, ...], tuple[Balance, ...]]:
        positions, balances = self._changed_positions.values(), self._changed_balances.values()
        self._changed_positions, self._changed_balances = {}, {}
        return tuple(replace(position) for position in positions), tuple(replace(balance) for balance in balances)

    def _needed(self, market: Market, order: Order) -> tuple[str, Decimal]:
        if market.kind == "spot" and order.side == "sell":
            return market.base, order.remaining
        if order.reduce_only:
            return market.quote, ZERO
        value = order.remaining * (order.price or market.last_price)
        return market.quote, self.rounded(value / self.leverage if market.kind == "perpetual" else value)

    def _increase(self, market: Market, side: Direction, price: Decimal, quantity: Decimal) -> None:
        leverage = self.leverage if market.kind == "perpetual" else 1
        position = self.positions.setdefault((market.symbol, side), Position(market.symbol, side, leverage))
        cost = position.entry_price * position.quantity + price * quantity
        position.quantity += quantity
        position.entry_price = self.rounded(cost / position.quantity)
        self._remargin(market, position)

    def _reduce(self, market: Market, position: Position, price: Decimal, quantity: Decimal) -> Decimal:
        realised = self.rounded(position.unrealised_pnl(price) * quantity / position.quantity)
        position.quantity -= quantity
        position.realised_pnl += realised
        if market.kind == "perpetual":
            self.move(market.quote, realised)
        if not position.quantity:
            del self.positions[position.symbol, position.side]
        self._remargin(market, position)
        return realised

    def _remargin(self, market: Market, position: Position) -> None:
        self._changed_positions[position.side] = position
        if market.kind == "perpetual":
            margin = self.rounded(position.entry_price * position.quantity / position.leverage)
            self.move(market.quote, position.margin - margin, margin - position.margin)
            position.margin = margin
