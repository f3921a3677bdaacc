"""Candles in whole ticks and lots: those made by trades, and an invented past that is built when first read."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from itertools import count

from tui.simulator.market.paths import DAY

UNITS = {"s": 1, "m": 60, "h": 3600, "d": DAY, "w": 7 * DAY, "M": 31 * DAY}
FIRST_MONDAY = 4 * DAY
LIVE_MINUTES = 30 * 1440


def interval_seconds(interval: str) -> int:
    """The length of `5m`, `4h` and the like; a month counts as its longest."""
    return int(interval[:-1]) * UNITS[interval[-1]]


def candle_start(time: float, interval: str) -> int:
    if interval[-1] == "M":
        day = datetime.fromtimestamp(time, UTC)
        month = day.month - (day.month - 1) % int(interval[:-1])
        return int(datetime(day.year, month, 1, tzinfo=UTC).timestamp())
    origin = FIRST_MONDAY if interval[-1] == "w" else 0
    return int(time) - (int(time) - origin) % interval_seconds(interval)


def candle_end(start: int, interval: str) -> int:
    return candle_start(start + interval_seconds(interval), interval)


@dataclass(slots=True)
class Bar:
    time: int
    seconds: int
    open: int
    high: int
    low: int
    close: int
    lots: int = 0
    value: int = 0  # ticks times lots
    bought_lots: int = 0
    bought_value: int = 0
    trades: int = 0

    def prepend(self, older: "Bar") -> None:
        self.open = older.open
        self.high = max(self.high, older.high)
        self.low = min(self.low, older.low)
        self.lots += older.lots
        self.value += older.value
        self.bought_lots += older.bought_lots
        self.bought_value += older.bought_value
        self.trades += older.trades


class Bars:
    def __init__(self) -> None:
        self.past: Iterator[Bar] = iter(())  # newest first
        self._past: list[Bar] = []
        self._minutes: deque[Bar] = deque(maxlen=LIVE_MINUTES)
        self._seconds: deque[Bar] = deque(maxlen=1000)
        self._settled_day: tuple[tuple[int, int], Bar | None] = ((0, 0), None)

    def record(self, time: float, ticks: int, lots: int, bought: bool) -> None:
        for bars, seconds in ((self._minutes, 60), (self._seconds, 1)):
            start = int(time) // seconds * seconds
            if not bars or bars[-1].time < start:
                bars.append(Bar(start, seconds, ticks, ticks, ticks, ticks))
            bar = bars[-1]
            bar.high, bar.low, bar.close = max(bar.high, ticks), min(bar.low, ticks), ticks
            bar.lots += lots
            bar.value += ticks * lots
            bar.trades += 1
            if bought:
                bar.bought_lots += lots
                bar.bought_value += ticks * lots

    def grouped(self, interval: str) -> Iterator[Bar]:
        """Candles of that interval, newest first. A span with no trade has none."""
        seconds = interval_seconds(interval)
        candle: Bar | None = None
        for bar in reversed(self._seconds) if seconds < 60 else self._newest_first():
            if seconds % bar.seconds:
                break
            if candle and bar.time >= candle.time:
                candle.prepend(bar)
                continue
            if candle:
                yield candle
            candle = replace(bar, time=candle_start(bar.time, interval))
        if candle:
            yield candle

    def day(self, now: float) -> Bar | None:
        """The last 24 hours, to the minute."""
        bars = self._newest_first()
        since = int(now) // 60 * 60 - DAY + 60
        newest = next(bars, None)
        if newest is None or newest.time < since:
            return None
        if self._settled_day[0] != (since, newest.time):
            self._settled_day = ((since, newest.time), _total(bars, since))
        day = replace(newest)
        if settled := self._settled_day[1]:
            day.prepend(settled)
        return day

    def _newest_first(self) -> Iterator[Bar]:
        yield from reversed(self._minutes)
        if len(self._minutes) == LIVE_MINUTES:
            return
        for age in count():
            if age == len(self._past):
                if (older := next(self.past, None)) is None:
                    return
                self._past.append(older)
            yield self._past[age]


def _total(newest_first: Iterator[Bar], since: int) -> Bar | None:
    total: Bar | None = None
    for bar in newest_first:
        if bar.time < since:
            break
        if total:
            total.prepend(bar)
        else:
            total = replace(bar)
    return total
