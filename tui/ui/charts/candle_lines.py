"""EMA and VWAP for every candle, worked out once for those that have closed."""

from decimal import Decimal

from tui.model.indicators import Ema, Vwap
from tui.stores.candles import CandleStore


class Indicator:
    def __init__(self, name: str, colour: str, start: Ema | Vwap) -> None:
        self.name = name
        self.colour = colour
        self._start = start
        self._closed: list[Ema | Vwap] = []
        self._settled = -1

    def at(self, series: CandleStore, index: int) -> Ema | Vwap:
        if series.settled_version != self._settled:
            self._settled, self._closed = series.settled_version, [self._start]
            for candle in series.candles[:-1]:
                self._closed.append(self._closed[-1].after(candle))
        closed = self._closed
        return closed[index + 1] if index + 1 < len(closed) else closed[-1].after(series.candles[-1])

    def leg(self, series: CandleStore, index: int) -> tuple[Decimal | None, Decimal | None]:
        """The values at the candle before and at this one. A VWAP is not joined to the period before."""
        here = self.at(series, index)
        before = self._closed[index]
        restarted = isinstance(here, Vwap) and isinstance(before, Vwap) and here.start != before.start
        return (None if restarted else before.value), here.value
