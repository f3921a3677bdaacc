"""Lines worked out from candles. Each is a fold, so the forming candle costs one step, however long the history."""

from datetime import UTC, datetime
from decimal import Decimal
from typing import Literal, NamedTuple

from tui.model.market_data import Candle
from tui.model.numbers import ZERO, divide

EMA_PERIOD = 20

Anchor = Literal["hour", "day", "week", "month"]
_HOUR, _DAY, _WEEK = 3600, 86_400, 604_800
_FIRST_MONDAY = 4 * _DAY


class Ema(NamedTuple):
    """Of closes. It starts as the plain mean of the first `period`, and has no value before that."""

    period: int = EMA_PERIOD
    value: Decimal | None = None
    seen: int = 0
    total: Decimal = ZERO

    def after(self, candle: Candle) -> "Ema":
        period = self.period
        if self.value is not None:
            return Ema(period, divide(self.value * (period - 1) + 2 * candle.close, Decimal(period + 1)))
        seen, total = self.seen + 1, self.total + candle.close
        return Ema(period, divide(total, Decimal(period)) if seen == period else None, seen, total)


class Vwap(NamedTuple):
    """Starts again with each period. A period that began before the first candle given has no value."""

    anchor: Anchor
    start: float | None = None
    whole: bool = False
    turnover: Decimal = ZERO
    volume: Decimal = ZERO

    @property
    def value(self) -> Decimal | None:
        return divide(self.turnover, self.volume) if self.whole and self.volume else None

    def after(self, candle: Candle) -> "Vwap":
        start, turnover = period_start(candle.time, self.anchor), _turnover(candle)
        if start == self.start:
            return Vwap(self.anchor, start, self.whole, self.turnover + turnover, self.volume + candle.volume)
        return Vwap(self.anchor, start, self.start is not None or candle.time == start, turnover, candle.volume)


def anchor_for(seconds: int) -> Anchor:
    """A period that holds a useful number of candles of this length."""
    return "hour" if seconds < 60 else "day" if seconds <= _HOUR else "week" if seconds < _DAY else "month"


def period_start(time: float, anchor: Anchor) -> float:
    """In UTC, as venues count their days. Weeks start on Monday."""
    if anchor == "month":
        return datetime.fromtimestamp(time // _DAY * _DAY, UTC).replace(day=1).timestamp()
    if anchor == "week":
        return time - (time - _FIRST_MONDAY) % _WEEK
    return time - time % (_HOUR if anchor == "hour" else _DAY)


def _turnover(candle: Candle) -> Decimal:
    """The venue's own figure, or else the volume at the mean of high, low and close."""
    if candle.quote_volume:
        return candle.quote_volume
    return divide((candle.high + candle.low + candle.close) * candle.volume, Decimal(3))
