"""A seeded market that knows no wire format. Prices are whole ticks, and sizes whole lots."""

import random
import time
from collections import deque
from itertools import count
from typing import NamedTuple

PRICE_DECIMALS, SIZE_DECIMALS = 2, 4
_UNIT = 10**SIZE_DECIMALS
_PAST_TRADES = 500
_MOVE_CHANCE, _REMOVE_CHANCE, _FURTHEST_DRIFT = 0.1, 0.1, 20
_MARKED_LEVEL, _DEEPEST_MARK = 5, 10
_marks = count()


def price_text(ticks):
    return f"{ticks // 10**PRICE_DECIMALS}.{ticks % 10**PRICE_DECIMALS:0{PRICE_DECIMALS}}"


def size_text(lots):
    return f"{lots // _UNIT}.{lots % _UNIT:0{SIZE_DECIMALS}}"


class Changes(NamedTuple):
    sequence: int
    bids: dict
    asks: dict


class Trade(NamedTuple):
    id: int
    time: float
    price: int
    size: int
    is_buy: bool


class Candle(NamedTuple):
    time: int
    open: int
    high: int
    low: int
    close: int
    volume: int


class Market:
    """It trades near 150.00, where both terminals show the book tick by tick, so they draw the same levels."""

    def __init__(self, base="SOL", levels=1000, candles=300, now=time.time):
        self.base, self.now = base, now
        self._chance = random.Random(base)
        self.opened = self._centre = 15_000
        self.bids = {self._centre - step: self._size() for step in range(levels)}
        self.asks = {self._centre + 1 + step: self._size() for step in range(levels)}
        self.sequence = 1
        self._levels = levels
        self._marked = None
        self._trade_ids = count(1)
        self.candles = self._past_candles(candles)
        self.trades = deque(maxlen=_PAST_TRADES)
        for age in range(_PAST_TRADES, 0, -1):
            self.trades.append(self._next_trade(now() - age / 20, 1))

    def best(self, is_bid):
        side, price = (self.bids, self._centre) if is_bid else (self.asks, self._centre + 1)
        while price not in side:
            price += -1 if is_bid else 1
        return price

    def top(self, depth=None):
        return sorted(self.bids.items(), reverse=True)[:depth], sorted(self.asks.items())[:depth]

    def change(self, levels=10, reach=12):
        """Changes that many levels, on average `reach` ticks from the middle. Now and then the price moves a tick."""
        chance, bids, asks = self._chance, {}, {}
        if chance.random() < _MOVE_CHANCE:
            self._move(bids, asks)
        while len(bids) + len(asks) < levels:
            distance = int(chance.expovariate(1 / reach)) % (self._levels - 2 * _FURTHEST_DRIFT)
            side, price = chance.choice(((bids, self._centre - distance), (asks, self._centre + 1 + distance)))
            if price != self._marked:
                side[price] = 0 if chance.random() < _REMOVE_CHANCE else self._size()
        return self._apply(bids, asks)

    def mark(self):
        """Gives a bid near the top a size that nothing else has, and holds it there. Returns its text too.

        Its first and last digits differ from whatever was in its cell, so even the smallest repaint sends all of it.
        """
        number = next(_marks)
        size = (8 + number % 2) * _UNIT + number % 97 * 100 + number % 7 * 10 + 1 + number % 9
        bids = {self._marked: self._size()} if self._marked else {}
        self._marked = self._centre - _MARKED_LEVEL
        return self._apply(bids | {self._marked: size}, {}), size_text(size)

    def trade(self, reach=1):
        """At the best price, or at one within `reach` ticks of it."""
        self.trades.append(trade := self._next_trade(self.now(), reach))
        minute, price, last = int(trade.time // 60 * 60), trade.price, self.candles[-1]
        if minute > last.time:
            self.candles.append(last := Candle(minute, price, price, price, price, 0))
        self.candles[-1] = Candle(
            last.time, last.open, max(last.high, price), min(last.low, price), price, last.volume + trade.size
        )
        return trade

    def _size(self):
        return self._chance.randrange(1000, 7 * _UNIT, 10)

    def _next_trade(self, moment, reach):
        is_buy, beyond = self._chance.random() < 0.5, self._chance.randrange(reach)
        price = self.best(not is_buy) + (beyond if is_buy else -beyond)
        return Trade(next(self._trade_ids), moment, price, self._size(), is_buy)

    def _move(self, bids, asks):
        """The price stays near where it opened, and keeps the marked bid in the book and on the screen."""
        rises = self._chance.uniform(-_FURTHEST_DRIFT, _FURTHEST_DRIFT) > self._centre - self.opened
        if self._marked and self._centre - self._marked in (0, _DEEPEST_MARK):
            rises = self._centre == self._marked
        if rises:
            self._centre += 1
            bids[self._centre], asks[self._centre] = self._size(), 0
        else:
            bids[self._centre], asks[self._centre] = 0, self._size()
            self._centre -= 1

    def _apply(self, bids, asks):
        for side, changes in ((self.bids, bids), (self.asks, asks)):
            for price, size in changes.items():
                if size:
                    side[price] = size
                else:
                    side.pop(price, None)
        self.sequence += 1
        return Changes(self.sequence, bids, asks)

    def _past_candles(self, number):
        chance, close, minute, candles = self._chance, self._centre, int(self.now() // 60 * 60), []
        for age in range(number):
            opened = close + chance.randint(-12, 12)
            high, low = max(opened, close) + chance.randint(0, 6), min(opened, close) - chance.randint(0, 6)
            candles.append(Candle(minute - 60 * age, opened, high, low, close, self._size() * 1000))
            close = opened
        return candles[::-1]
