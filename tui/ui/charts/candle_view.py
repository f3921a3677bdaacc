"""Which stretch of time the candle chart shows, and where the crosshair is."""

from dataclasses import dataclass
from typing import NamedTuple

from tui.stores.candles import CandleStore

PITCHES = (1, 2, 4, 6)
"""Columns to a candle."""
_USUAL_PITCH = 2


class Window(NamedTuple):
    """A slot for every interval, whether or not it has a candle."""

    seconds: int
    pitch: int
    width: int
    last: float
    """When the rightmost slot opens."""

    @property
    def slots(self) -> int:
        return max(1, (self.width - 1) // self.pitch)

    @property
    def first(self) -> float:
        return self.last - (self.slots - 1) * self.seconds

    def x(self, time: float) -> int:
        """The middle column of the slot that holds `time`."""
        return self._last_x + int((time - self.last) // self.seconds) * self.pitch

    def time_at(self, x: int) -> float:
        back = (self._last_x - x + self.pitch // 2) // self.pitch
        return self.last - min(max(back, 0), self.slots - 1) * self.seconds

    def holds(self, time: float) -> bool:
        return self.first <= time < self.last + self.seconds

    @property
    def _last_x(self) -> int:
        return max(0, self.width - 1 - max(1, self.pitch // 2))


@dataclass
class CandleView:
    pitch: int | None = None
    """None until the user zooms."""
    last: float | None = None
    """None while the chart follows the newest candle."""
    crosshair: float | None = None

    def window(self, series: CandleStore, seconds: int, width: int, now: float) -> Window:
        oldest, newest = series.candles[0].time, series.candles[-1].time
        # A handful of candles is drawn larger, rather than lost in a corner.
        roomy = [pitch for pitch in PITCHES if ((newest - oldest) // seconds + 1) * pitch * 2 < width]
        pitch = self.pitch or max([_USUAL_PITCH, *roomy])
        # The newest candle is always in view, whatever the clock says and however long the market has been idle.
        idle = min(max(0, (now - newest) // seconds), width // pitch // 3)
        latest = newest + idle * seconds
        return Window(seconds, pitch, width, latest if self.last is None else max(oldest, min(self.last, latest)))

    def pan(self, slots: int, window: Window, series: CandleStore) -> None:
        """It stops with half a window of candles left, which leaves room to say why there are no more."""
        oldest, newest = series.candles[0].time, series.candles[-1].time
        limit = min(window.last, oldest + window.slots // 2 * window.seconds)
        last = max(limit, window.last + slots * window.seconds)
        index = series.index_at(last + 1)
        if series.candles[index - 1].time <= last - window.slots * window.seconds:
            last = series.candles[index - 1 if slots < 0 else min(index, len(series.candles) - 1)].time
        self.last = None if last >= newest and (slots > 0 or last == window.last) else last

    def move_crosshair(self, steps: int, window: Window, series: CandleStore) -> None:
        """From candle to candle, over any gap, taking the window along."""
        index = series.index_at(window.last if self.crosshair is None else self.crosshair) + steps
        self.crosshair = series.candles[min(max(index, 0), len(series.candles) - 1)].time
        self.keep_crosshair_in(window)
        if self.crosshair == series.candles[-1].time:
            self.last = None

    def keep_crosshair_in(self, window: Window) -> None:
        if self.crosshair is not None and not window.holds(self.crosshair):
            self.last = self.crosshair + (window.last - window.first if self.crosshair < window.first else 0)
