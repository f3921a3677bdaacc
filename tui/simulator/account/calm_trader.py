"""A trader for people to watch: its orders rest near the touch, and it seldom trades."""

from collections.abc import Mapping
from decimal import Decimal
from random import Random

from tui.simulator.account.account import Account
from tui.simulator.account.trader import PLANS, Trader
from tui.simulator.market.listing import whole_units
from tui.simulator.market.market import BOOK_SIDE, Market
from tui.simulator.market.records import Side

TICKS_BETWEEN_TRADES = (2400, 4800)
FIRST_TRADE_TICK = 80
QUOTE_CHANCE = 0.015  # a tick, for each market
REJECTION_SHARE = 0.03
DEPTHS = (6, 16)  # in levels from the touch
FARTHEST = 60
_SIDES: tuple[Side, ...] = ("buy", "sell")


class CalmTrader(Trader):
    def __init__(self, account: Account, typical_lots: Mapping[Market, float], rng: Random, leads: bool) -> None:
        """The one that `leads` trades within seconds, so that there is soon a fill to see."""
        super().__init__(account, typical_lots, rng)
        self._until_trade = FIRST_TRADE_TICK if leads else rng.randint(2 * FIRST_TRADE_TICK, TICKS_BETWEEN_TRADES[0])

    def step_back(self, targets: Mapping[str, float]) -> None:
        """Cancels the orders that the price is about to reach, or has left behind. `targets` are in ticks."""
        for market in self._markets if self.active else ():
            for order in self._resting(market):
                ladder = market.book.sides[BOOK_SIDE[order.side]]
                ticks = whole_units(order.price or 0, market.tick)
                edges = (targets[market.symbol], ladder.price(min(2, len(ladder) - 1)) if ladder else ticks)
                left_behind = len(ladder) > FARTHEST and (ticks - ladder.price(FARTHEST)) * ladder.outward > 0
                if left_behind or any((ticks - edge) * ladder.outward <= 0 for edge in edges):
                    self._account.cancel(order)

    def tick(self) -> None:
        if not (self.active and self._markets):
            return
        for market in self._markets:
            if self._rng.random() < QUOTE_CHANCE:
                quoted = {order.side for order in self._resting(market)}
                for side in (side for side in _SIDES if side not in quoted):
                    self._quote(market, side)
        self._until_trade -= 1
        if self._until_trade <= 0:
            self._until_trade = self._rng.randint(*TICKS_BETWEEN_TRADES)
            self._trade(self._rng.choice(self._markets))

    def _trade(self, market: Market) -> None:
        side, quantity = self._leaning_side(market), self._quantity(market)
        if self._rng.random() < REJECTION_SHARE:
            self._account.reject(market.symbol, side, quantity * 1000, market.last_price)
        # No more than the best level holds, so that it is one fill.
        for _, size in (market.asks if side == "buy" else market.bids)(1):
            taken: Decimal = min(quantity, size)
            self._account.place(market.symbol, side, taken, reduce_only=self._closes(market, side, taken))
        if market.kind == "perpetual":
            self._protect(market, self._rng.choice(list(PLANS)))

    def _depth(self, levels: int) -> int:
        return min(levels - 1, self._rng.randint(*DEPTHS))
