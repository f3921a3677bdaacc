"""EMA and VWAP for every candle, worked out once for those that have closed."""

from bisect import bisect_left
from decimal import Decimal
from operator import attrgetter

from tui.model.indicators import Ema, Vwap
from tui.model.market_data import Candle
from tui.stores.candles import CandleStore


class Indicator:
    def __init__(self, name: str, colour: str, start: Ema | Vwap) -> None:
        self.name = name
        self.colour = colour
        self._start = start
        self._folded: list[Candle] = []
        self._states = [start]
        """Before the first of the closed candles, and after each."""
        self._settled = -1

    def at(self, series: CandleStore, index: int) -> Ema | Vwap:
        if series.settled_version != self._settled:
            self._settled = series.settled_version
            self._catch_up(series.candles[:-1])
        states = self._states
        return states[index + 1] if index + 1 < len(states) else states[-1].after(series.candles[-1])

    def leg(self, series: CandleStore, index: int) -> tuple[Decimal | None, Decimal | None]:
        """The values at the candle before and at this one. A VWAP is not joined to the period before."""
        here = self.at(series, index)
        before = self._states[index]
        restarted = isinstance(here, Vwap) and isinstance(before, Vwap) and here.start != before.start
        return (None if restarted else before.value), here.value

    def _catch_up(self, closed: list[Candle]) -> None:
        """It starts again only if older history came or a closed candle was corrected."""
        dropped = bisect_left(self._folded, closed[0].time, key=attrgetter("time")) if closed else 0
        kept = self._folded[dropped:]
        self._states = self._states[dropped:] if kept and closed[: len(kept)] == kept else [self._start]
        for candle in closed[len(self._states) - 1 :]:
            self._states.append(self._states[-1].after(candle))
        self._folded = closed
