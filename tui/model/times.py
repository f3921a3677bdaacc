"""Times are Unix seconds. Candle intervals are named as `1m` or `4h`."""

from collections.abc import Callable
from datetime import UTC, datetime

Clock = Callable[[], float]

LATEST_TIME = 32_503_680_000.0
"""The year 3000. Every platform can format a time up to here."""

DEFAULT_INTERVAL = "1m"
_UNIT_SECONDS = {"s": 1, "m": 60, "h": 3600, "d": 86_400}


def interval_seconds(interval: str) -> int:
    return int(interval[:-1]) * _UNIT_SECONDS[interval[-1]]


def rfc3339(time: float) -> str:
    moment = datetime.fromtimestamp(round(time, 3), UTC)
    precision = "milliseconds" if moment.microsecond else "seconds"
    return moment.isoformat(timespec=precision).replace("+00:00", "Z")
