"""A seeded trader who keeps an account lively."""

from collections import defaultdict
from collections.abc import Mapping
from decimal import Decimal
from random import Random

from tui.simulator.account.account import Account
from tui.simulator.account.ledger import CLOSES
from tui.simulator.account.records import Event, Order, Plan
from tui.simulator.market.listing import whole_units
from tui.simulator.market.market import BOOK_SIDE, Market
from tui.simulator.market.records import Side

ACTION_CHANCE = 0.025  # a tick: about one every four seconds
RESTING_A_MARKET = 4
HISTORY_MINUTES = 90
# A plan's distance from the last price, in the position's favour.
PLANS: dict[Plan, Decimal] = {
    "take_profit": Decimal("0.006"),
    "stop_loss": Decimal("-0.004"),
    "trailing": Decimal("-0.005"),
    "stop": Decimal("0.003"),
}


class Trader:
    def __init__(self, account: Account, typical_lots: Mapping[Market, float], rng: Random) -> None:
        self.active = True
        self._account, self._typical_lots, self._rng = account, typical_lots, rng
        self._markets = list(typical_lots)
        self._bought: dict[str, Decimal] = defaultdict(Decimal)
        account.listeners.append(self._note_fill)

    def invent_history(self) -> None:
        """Some fills and a cancel at the prices of the last hour and a half, then orders that still rest."""
        account, clock = self._account, self._account.now
        moments = [
            (candle.time + self._rng.uniform(1, 59), market, candle.close)
            for market in self._markets
            for candle in self._rng.sample(market.candles("1m", HISTORY_MINUTES)[:-1], 5)
        ]
        moments.sort(key=lambda moment: moment[0])
        seen: list[Market] = []
        for time, market, price in moments:
            account.now = lambda time=time: time  # type: ignore[misc]
            turn = seen.count(market)
            if not seen:
                account.deposit(market.quote, account.ledger.rounded(account.balances[market.quote].free / 10))
            seen.append(market)
            # Every second market leans short, so that both kinds of position are on show.
            side: Side = "buy" if (turn == 3) == (self._markets.index(market) % 2 == 1) else "sell"
            quantity = self._quantity(market)
            closing = market.kind == "perpetual" and turn == 3
            quantity = min(quantity, self._held(market, side) / 2 // market.step * market.step) if closing else quantity
            order = account.place(market.symbol, side, quantity or market.step, price, reduce_only=closing, rest=False)
            if order.is_open and turn == 2:
                account.cancel(order)
            elif order.is_open:
                account.fill(order)
        account.now = clock
        for market in self._markets:
            self._quote(market, "buy")
            self._quote(market, "sell")
            for plan in PLANS if market.kind == "perpetual" else ():
                self._protect(market, plan)

    def tick(self) -> None:
        rng, account = self._rng, self._account
        if not (self.active and self._markets) or rng.random() >= ACTION_CHANCE:
            return
        market, choice = rng.choice(self._markets), rng.random()
        side, resting = self._leaning_side(market), self._resting(market)
        if len(resting) >= RESTING_A_MARKET or (resting and choice < 0.1):
            account.cancel(resting[0])
        elif choice < 0.8:
            self._quote(market, side)
        elif choice < 0.9:
            quantity = self._quantity(market)
            account.place(market.symbol, side, quantity, reduce_only=self._closes(market, side, quantity))
        elif choice < 0.91:
            account.reject(market.symbol, side, self._quantity(market) * 1000, market.last_price)
        elif market.kind == "perpetual":
            self._protect(market, rng.choice(list(PLANS)))

    def _leaning_side(self, market: Market) -> Side:
        """Leaning against the inventory keeps the account solvent all day."""
        lean = float(self._bought[market.symbol] / market.step) / self._typical_lots[market] / 30
        return "buy" if self._rng.random() < 0.5 - lean else "sell"

    def _resting(self, market: Market) -> list[Order]:
        return [order for order in self._account.open_orders if order.symbol == market.symbol and not order.plan]

    def _depth(self, levels: int) -> int:
        return int(min(levels, 8 + levels // 12) * self._rng.random() ** 2)

    def _note_fill(self, _: Account, event: Event) -> None:
        if fill := event.fill:
            self._bought[fill.symbol] += fill.quantity if fill.side == "buy" else -fill.quantity

    def _quantity(self, market: Market) -> Decimal:
        lots = max(1, int(self._typical_lots[market] * self._rng.uniform(0.3, 1.6)))
        return market.size(round(lots, min(0, 2 - len(str(lots)))))

    def _held(self, market: Market, closing_side: Side) -> Decimal:
        position = self._account.positions.get((market.symbol, CLOSES[closing_side]))
        return position.quantity if position else Decimal(0)

    def _closes(self, market: Market, side: Side, quantity: Decimal) -> bool:
        return market.kind == "perpetual" and self._held(market, side) >= 3 * quantity

    def _quote(self, market: Market, side: Side) -> None:
        if ladder := market.book.sides[BOOK_SIDE[side]]:
            depth = self._depth(len(ladder))
            quantity, price = self._quantity(market), market.price(ladder.price(depth))
            self._account.place(market.symbol, side, quantity, price, reduce_only=self._closes(market, side, quantity))

    def _protect(self, market: Market, plan: Plan) -> None:
        account = self._account
        if any(order.symbol == market.symbol and order.plan == plan for order in account.open_orders):
            return
        long = self._held(market, "sell") >= self._held(market, "buy")
        closing: Side = "sell" if long else "buy"
        lots = whole_units(self._held(market, closing), market.step) // 3
        distance = market.last_price * PLANS[plan] // market.tick * market.tick
        if not (lots and distance):
            return
        trigger = market.last_price + (distance if long else -distance)
        if plan == "stop":
            account.place_plan(market.symbol, "buy" if long else "sell", market.size(lots), plan, trigger, trigger)
        elif plan == "trailing":
            account.place_plan(market.symbol, closing, market.size(lots), plan, trail=abs(distance))
        else:
            account.place_plan(market.symbol, closing, market.size(lots), plan, trigger)
