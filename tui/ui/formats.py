"""Numbers and times as text. None is a dash, and a value that is not zero never shows as zero.

`market` is `hub.definition(key)`. Given a `width`, a number that is too long is rounded, never cut.
"""

from datetime import UTC, datetime, tzinfo
from decimal import Decimal
from functools import lru_cache

from tui.model.market import Market
from tui.model.numbers import places, trimmed
from tui.model.times import LATEST_TIME

DASH = "–"
VERBS = {"buy": "bought", "sell": "sold", None: "traded"}
_SUFFIXES = ("", "K", "M", "B", "T")
_SMALLEST_PLAIN = -9


@lru_cache(maxsize=1024)
def decimals(unit: Decimal | None) -> int:
    """Digits after the point in a tick or a step."""
    return places(trimmed(unit)) if unit else 0


def price(value: Decimal | None, market: Market, width: int | None = None) -> str:
    """With the tick's decimals, and more if the value has them. For a computed price, see `average`."""
    return _amount(value, market.tick, width)


def size(value: Decimal | None, market: Market, width: int | None = None) -> str:
    return _amount(value, market.step, width)


def exact(value: Decimal | None, width: int | None = None) -> str:
    """Every digit that counts, for amounts that belong to no market."""
    return _amount(value, None, width)


def average(value: Decimal | None, market: Market, extra: int = 0, width: int | None = None) -> str:
    """A computed price, rounded to the tick's decimals and `extra` more."""
    usual = decimals(market.tick) if market.tick or not value else max(2, 5 - value.adjusted())
    return fixed(value, usual + extra, width)


def fixed(value: Decimal | None, digits: int = 2, width: int | None = None) -> str:
    """Rounded to `digits` decimals, or to as many more as it takes not to read zero."""
    if value is None:
        return DASH
    text = f"{value or abs(value):,.{digits}f}"
    if value and not text.strip("-0."):
        text = compact(value, 2)
    return text if width is None or len(text) <= width else _shortened(value, text, width)


def signed(value: Decimal | None, digits: int = 2, width: int | None = None) -> str:
    """As `fixed`, with a plus before a gain."""
    return "+" + fixed(value, digits, width and width - 1) if value and value > 0 else fixed(value, digits, width)


def compact(value: Decimal | None, figures: int = 3) -> str:
    """To about `figures` significant digits: `1.20M`, `22.0K`, `512`, `0.0123`, `1.2e-12`."""
    if value is None:
        return DASH
    if not value:
        return "0"
    scientific = f"{value:.{figures - 1}e}"
    rounded = Decimal(scientific)
    power = rounded.adjusted()
    if not _SMALLEST_PLAIN <= power < 3 * len(_SUFFIXES):
        return scientific.replace("e+", "e")
    if power < 0:
        return f"{rounded.normalize():f}"
    group, lead = divmod(power, 3)
    shown = value if lead >= figures and value.adjusted() == power else rounded
    return f"{shown.scaleb(-3 * group):.{max(0, figures - 1 - lead)}f}{_SUFFIXES[group]}"


def percent(fraction: Decimal | None, digits: int = 2, *, sign: bool = True) -> str:
    """`+0.42%` for 0.0042."""
    return DASH if fraction is None else (signed if sign else fixed)(fraction * 100, digits) + "%"


def basis_points(fraction: Decimal | None) -> str:
    """`6.1 bp` for 0.00061."""
    return DASH if fraction is None else fixed(fraction * 10_000, 1) + " bp"


def age(seconds: float | None) -> str:
    """A span of time, rounded down: `0s`, `59s`, `12m`, `3h05m`, `2d`."""
    if seconds is None:
        return DASH
    whole = max(0, int(seconds))
    if whole < 60:
        return f"{whole}s"
    if whole < 3600:
        return f"{whole // 60}m"
    return f"{whole // 3600}h{whole // 60 % 60:02}m" if whole < 86_400 else f"{whole // 86_400}d"


def clock(time: float | None, zone: tzinfo | None, pattern: str = "%H:%M:%S") -> str:
    """`zone` is `look.zone`. The pattern is strftime's, to the second."""
    return DASH if time is None or not 0 <= time <= LATEST_TIME else _clock(int(time), zone, pattern)


def zone_label(time: float, zone: tzinfo | None) -> str:
    """`WAT`, or `UTC+0530` where the zone has no short name."""
    name = clock(time, zone, "%Z")
    return name if name.isalpha() and len(name) <= 5 else "UTC" + clock(time, zone, "%z").removesuffix("00")


@lru_cache(maxsize=2048)
def _clock(second: int, zone: tzinfo | None, pattern: str) -> str:
    try:
        return datetime.fromtimestamp(second, UTC).astimezone(zone).strftime(pattern)
    except (OSError, OverflowError):
        return DASH


@lru_cache(maxsize=512)
def _amount(value: Decimal | None, unit: Decimal | None, width: int | None) -> str:
    if value is None:
        return DASH
    digits = decimals(unit) if unit and not value % unit else max(decimals(unit), places(trimmed(value)))
    return fixed(value, digits, width)


def _shortened(value: Decimal, text: str, width: int) -> str:
    whole = len(text.partition(".")[0])
    if whole <= width and "e" not in text:
        rounded = f"{value or abs(value):,.{max(0, width - whole - 1)}f}"
        if len(rounded) <= width and (not value or rounded.strip("-0.")):
            return rounded
    forms = (compact(value, 4), compact(value), compact(value, 2), f"{value:.1e}", f"{value:.0e}")
    return next((form for form in forms if len(form) <= width), "…"[:width])
