"""One market's candles at one interval."""

from bisect import bisect_left
from collections.abc import Sequence
from operator import attrgetter

from tui.model.market_data import Candle
from tui.stores.store import Store

MAX_CANDLES = 5000
_time = attrgetter("time")


class CandleStore(Store):
    def __init__(self) -> None:
        self.candles: list[Candle] = []
        """Oldest first. A period without trades may have no candle."""
        self.loaded = False
        self.exhausted = False
        """No older candles can be had."""
        self.settled_version = 0
        """Changes unless only the newest candle did, so work on the others can be kept."""

    def index_at(self, time: float) -> int:
        """Of the first candle that opens at or after `time`."""
        return bisect_left(self.candles, time, key=_time)

    def merge(self, candles: Sequence[Candle], history: bool) -> None:
        count = len(self.candles)
        for candle in candles:
            self._put(candle, history)
        only_newest = not history and count == len(self.candles) and all(c.time == self._newest for c in candles)
        if history:
            self.exhausted = self.exhausted or not candles
            self.loaded = True
        if len(self.candles) >= MAX_CANDLES:
            del self.candles[:-MAX_CANDLES]
            self.exhausted = True
        self.touch()
        if not only_newest:
            self.settled_version = self.version

    @property
    def _newest(self) -> float | None:
        return self.candles[-1].time if self.candles else None

    def _put(self, candle: Candle, history: bool) -> None:
        index = self.index_at(candle.time)
        if index == len(self.candles) or self.candles[index].time != candle.time:
            self.candles.insert(index, candle)
        # Volume only grows, so a smaller one is an older view. History has the last word on a closed candle.
        elif candle.volume >= self.candles[index].volume or (history and candle.time != self._newest):
            self.candles[index] = candle
