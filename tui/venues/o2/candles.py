"""O2 streams no candles. This keeps one market's newest bars moving from its trades, and counts no trade twice."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import dropwhile

from tui.model.market_data import Candle, Trade
from tui.model.numbers import trimmed
from tui.model.times import interval_seconds

_REMEMBERED_TRADES = 1000
_WIDEST_DOUBT = 0.05


@dataclass(slots=True)
class _Series:
    newest: Candle | None = None
    read_at: float = 0.0
    """When the bar that `newest` builds on arrived."""


class LiveCandles:
    """A bar does not say which trades it holds. In doubt a trade is left out, and the next reading brings it in."""

    def __init__(self) -> None:
        self._series: dict[str, _Series] = {}
        self._known: dict[str, Trade | None] = {}
        """By id. One that was loaded, not streamed, is None."""
        self._ahead = float("-inf")
        """The most by which a trade's time has been ahead of its arrival: it puts both on one clock."""

    def keep(self, intervals: Collection[str]) -> None:
        self._series = {interval: series for interval, series in self._series.items() if interval in intervals}

    def on_loaded_trades(self, trades: Sequence[Trade]) -> None:
        for trade in trades:
            self._remember(trade.id, None)

    def on_trades(self, trades: Sequence[Trade], now: float) -> dict[str, list[Candle]]:
        """Returns the candles that changed, by interval."""
        self._ahead = max([self._ahead, *(trade.time - now for trade in trades)])
        new = [trade for trade in sorted(trades, key=lambda trade: trade.time) if self._remember(trade.id, trade)]
        changed: dict[str, dict[float, Candle]] = {}
        for interval, series in self._series.items():
            for trade in new:
                if candle := self._count(series, _alone(trade, interval), trade.time - self._ahead, now):
                    series.newest = changed.setdefault(interval, {})[candle.time] = candle
        return {interval: list(candles.values()) for interval, candles in changed.items()}

    def on_bars(self, interval: str, bars: Sequence[Candle], since: float, now: float) -> list[Candle]:
        """The bars from `since` up to the present, completed with what the stream has told of since they were made."""
        series = self._series.setdefault(interval, _Series())
        candles = {bar.time: bar for bar in bars}
        last = candles[max(candles)] if candles else None
        start = last.time if last else since
        for candle in self._from_stream(interval, last, start):
            candles[candle.time] = _fuller(candles.get(candle.time), candle)
        held = series.newest
        if held and held.time >= start:
            candles[held.time] = _fuller(candles.get(held.time), held)
        if candles:
            series.newest = candles[max(candles)]
            if held is None or (held.time, held.volume) != (series.newest.time, series.newest.volume):
                series.read_at = now
        return [candles[time] for time in sorted(candles)]

    def _remember(self, trade_id: str, trade: Trade | None) -> bool:
        if trade_id in self._known:
            return False
        self._known[trade_id] = trade
        if len(self._known) > _REMEMBERED_TRADES:
            del self._known[next(iter(self._known))]
        return True

    @staticmethod
    def _count(series: _Series, trade: Candle, made_at: float, now: float) -> Candle | None:
        held = series.newest
        if held is None or trade.time > held.time:
            series.read_at = 0.0
            return trade
        # Trade times are cut to the millisecond, and one that came late must be clearly newer than the bar.
        is_newer = made_at - series.read_at > min(now - made_at, _WIDEST_DOUBT) - 0.001
        return _joined(held, trade) if trade.time == held.time and is_newer else None

    def _from_stream(self, interval: str, last: Candle | None, start: float) -> list[Candle]:
        trades = [_alone(trade, interval) for trade in self._known.values() if trade and trade.time >= start]
        candles: dict[float, Candle] = {}
        for trade in trades:
            candles[trade.time] = _joined(candles[trade.time], trade) if trade.time in candles else trade
        if last is None:
            return list(candles.values())
        # A bar lacks the first trade outside its range, and so every later one.
        completed = last
        for trade in dropwhile(lambda t: last.low <= t.close <= last.high, (t for t in trades if t.time == last.time)):
            completed = _joined(completed, trade)
        return [completed, *candles.values()]


def _alone(trade: Trade, interval: str) -> Candle:
    # Assumed: bars open at whole multiples of their length, counted in UTC.
    opened = trade.time - trade.time % interval_seconds(interval)
    return Candle(opened, trade.price, trade.price, trade.price, trade.price, trade.quantity)


def _joined(first: Candle, then: Candle) -> Candle:
    high, low = max(first.high, then.high), min(first.low, then.low)
    return Candle(first.time, first.open, high, low, then.close, trimmed(first.volume + then.volume))


def _fuller(bar: Candle | None, other: Candle) -> Candle:
    """Two views of one period. Volume only grows, so the one with more is the later."""
    if bar is None:
        return other
    return bar if bar.volume >= other.volume else replace(_joined(bar, other), volume=other.volume)
