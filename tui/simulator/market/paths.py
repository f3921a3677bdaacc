"""One seeded price path for each asset, shared by every venue. Levels are logarithms, zero at the start."""

import math
from collections.abc import Iterator
from random import Random
from typing import NamedTuple

DAY = 86_400
YEAR = 365 * DAY
TICK_SECONDS = 0.1
# Prices rest and then jump, as real ones do.
MOVE_CHANCE = 0.15
VOLATILITY = {"USD": 0.0, "USDT": 0.0, "USDC": 0.0, "NGN": 0.25, "BTC": 0.36, "ETH": 0.5, "PEPE": 1.4}
USUAL_VOLATILITY = 0.6
# (seconds a bar, days back it reaches). Each tier ends at midnight, so no candle straddles two.
TIERS = ((60, 2), (900, 12), (3600, 45), (7200, 200), (DAY, 1100))


class Swing(NamedTuple):
    """One bar of the past."""

    time: int
    seconds: int
    open: float
    close: float
    rise: float
    fall: float
    heat: float


class AssetPath:
    def __init__(self, seed: int, asset: str, start: float) -> None:
        self.volatility = VOLATILITY.get(asset, USUAL_VOLATILITY)
        self.level = 0.0
        self.heat = 1.0
        self._mood = 0.0
        self._trend = 0.0
        self._move = self.volatility * math.sqrt(TICK_SECONDS / MOVE_CHANCE / YEAR)
        self._rng = Random(f"{seed} path {asset}")
        self._swings: list[Swing] = []
        self._older = self._walk_back(Random(f"{seed} past {asset}"), start)

    def advance(self) -> None:
        rng = self._rng
        if not self._move or rng.random() >= MOVE_CHANCE:
            return
        self._mood += 0.035 * rng.gauss() - 0.004 * self._mood
        self._trend += 0.01 * rng.gauss() - 0.01 * self._trend
        self.heat = math.exp(self._mood - 0.1)
        shock = rng.gauss() * (4 if rng.random() < 0.01 else 0.9)
        self.level += self._move * self.heat * (shock + self._trend)

    def swing(self, age: int) -> Swing | None:
        """The bar `age` places back; 0 is the minute in which the simulator started."""
        while len(self._swings) <= age:
            if (older := next(self._older, None)) is None:
                return None
            self._swings.append(older)
        return self._swings[age]

    def _walk_back(self, rng: Random, start: float) -> Iterator[Swing]:
        end = int(start) // 60 * 60 + 60
        midnight = int(start) // DAY * DAY
        close = mood = trend = 0.0
        for seconds, days in TIERS:
            deviation = self.volatility * math.sqrt(seconds / YEAR)
            while end > midnight - days * DAY:
                end -= seconds
                mood += 0.13 * rng.gauss() - 0.06 * mood
                trend += 0.07 * rng.gauss() - 0.1 * trend
                heat = math.exp(mood - 0.1)
                body = rng.gauss() * (2.6 if rng.random() < 0.03 else 0.85) + trend
                reach = deviation * heat
                # The pull keeps prices of long ago believable.
                opened = close * (1 - seconds / (150 * DAY)) - reach * body
                rise, fall = reach * rng.expovariate(2.8), reach * rng.expovariate(2.8)
                yield Swing(end, seconds, opened, close, rise, fall, heat * (0.55 + 0.6 * abs(body)))
                close = opened


class PairPath:
    """The price of one asset in another, so that ETH/BTC follows ETH/USDT and BTC/USDT."""

    def __init__(self, base: AssetPath, quote: AssetPath) -> None:
        self._base, self._quote = base, quote
        self._driver = base if base.volatility else quote
        self.volatility = math.hypot(base.volatility, quote.volatility)

    @property
    def level(self) -> float:
        return self._base.level - self._quote.level

    @property
    def heat(self) -> float:
        return self._driver.heat

    def swing(self, age: int) -> Swing | None:
        if not self._quote.volatility:
            return self._base.swing(age)
        base, quote, driver = self._base.swing(age), self._quote.swing(age), self._driver.swing(age)
        if base is None or quote is None or driver is None:
            return None
        return driver._replace(open=base.open - quote.open, close=base.close - quote.close)


class Paths:
    def __init__(self, seed: int, start: float) -> None:
        self._seed = seed
        self.start = start
        self._assets: dict[str, AssetPath] = {}

    def pair(self, base: str, quote: str) -> PairPath:
        for asset in (base, quote):
            if asset not in self._assets:
                self._assets[asset] = AssetPath(self._seed, asset, self.start)
        return PairPath(self._assets[base], self._assets[quote])

    def advance(self) -> None:
        for path in self._assets.values():
            path.advance()
