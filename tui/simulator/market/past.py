"""A market's invented past: trades for the last minutes, and candles before those."""

import math
from collections.abc import Iterator
from itertools import accumulate, count
from random import Random

from tui.simulator.market.bars import Bar
from tui.simulator.market.crowd import Crowd
from tui.simulator.market.market import Market
from tui.simulator.market.paths import PairPath, Swing

TRADES_AT_START = 120


class Past:
    def __init__(self, market: Market, crowd: Crowd, path: PairPath, rng: Random) -> None:
        self._market, self._path, self._rng = market, path, rng
        self._anchor = crowd.anchor
        self._sequences = count(market.book.oldest_sequence // 2)
        self._trades, self._lots = crowd.usual_minute()

    def invent(self, start: float) -> None:
        minutes = 1 + math.ceil(TRADES_AT_START / max(self._trades, 4))
        for age in reversed(range(minutes)):
            if swing := self._path.swing(age):
                self._trade_through(swing, min(60, start - swing.time))
        self._market.bars.past = self._bars(minutes)

    def _ticks(self, level: float) -> int:
        return max(1, round(self._anchor * math.exp(level)))

    def _trade_through(self, swing: Swing, seconds: float) -> None:
        rng = self._rng
        trades = math.ceil(self._trades * swing.heat * seconds / 60)
        walk = list(accumulate(rng.gauss() for _ in range(trades)))
        wander = (swing.rise + swing.fall) / math.sqrt(trades or 1)
        previous = self._ticks(swing.open)
        for index, offset in enumerate(sorted(rng.random() for _ in walk)):
            done = (index + 1) / trades
            level = swing.open + (swing.close - swing.open) * done + wander * (walk[index] - walk[-1] * done)
            ticks = self._ticks(level)
            bought = ticks > previous if ticks != previous else rng.random() < 0.5
            lots = max(1, int(self._lots / self._trades * rng.lognormvariate(-0.85, 1.3)))
            time = swing.time + offset * seconds
            self._market.record(time, "buy" if bought else "sell", ticks, lots, next(self._sequences))
            previous = ticks

    def _bars(self, first_age: int) -> Iterator[Bar]:
        rng = self._rng
        for age in count(first_age):
            if (swing := self._path.swing(age)) is None:
                return
            if swing.seconds == 60 and rng.random() < self._market.listing.lulls / 2:
                continue
            opened, close = self._ticks(swing.open), self._ticks(swing.close)
            high = self._ticks(max(swing.open, swing.close) + swing.rise)
            low = self._ticks(min(swing.open, swing.close) - swing.fall)
            busy = swing.heat * swing.seconds / 60 * (0.7 + 0.6 * rng.random())
            trades = 4 + int(self._trades * busy)
            lots = trades + int(self._lots * busy)
            bought = lots * (rng.randrange(48, 70) if close >= opened else rng.randrange(30, 52)) // 100
            mean = (opened + high + low + close) // 4
            yield Bar(
                swing.time, swing.seconds, opened, high, low, close, lots, lots * mean, bought, bought * mean, trades
            )
