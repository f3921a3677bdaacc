"""Reads the place in a recording that a user typed."""

import math
import re
from datetime import datetime, time, timedelta, tzinfo

from tui.model.errors import UserError
from tui.model.text import printable
from tui.model.times import interval_seconds

_SPAN = re.compile(r"([-+]\d{1,9}(?:\.\d{1,9})?)\s*([smhd]?)")
_SHARE = re.compile(r"(\d{1,3}(?:\.\d{1,9})?)\s*%")
_TIME_OF_DAY = re.compile(r"\d\d?:")


def parse_moment(text: str, now: float, start: float, end: float | None, zone: tzinfo | None) -> float:
    """`end` is None while it is still unknown. `zone` is for times that name none, with None for the local one."""
    if span := _SPAN.fullmatch(text.lower()):
        return now + float(span[1]) * interval_seconds(f"1{span[2] or 's'}")
    if share := _SHARE.fullmatch(text):
        if end is None:
            raise UserError("The recording's length is not known yet", "Give a time, or wait until it has been read.")
        return start + (end - start) * float(share[1]) / 100
    try:
        candidates = _times_of_day(text, now, zone) if _TIME_OF_DAY.match(text) else [_dated(text, zone)]
    except (ValueError, OverflowError, OSError):
        remedy = "Try 14:05, 14:05:30, 2026-01-14 14:05, -5m or 50%."
        raise UserError(f"{printable(text, 40)!r} is not a time", remedy) from None
    # The screen shows the start rounded down, and that time must be allowed.
    if inside := [moment for moment in candidates if start // 1 <= moment <= (math.inf if end is None else end)]:
        return min(inside, key=lambda moment: abs(moment - now))
    until = "" if end is None else f" to {_shown(end, zone)}"
    raise UserError("That time is outside the recording", f"It runs from {_shown(start, zone)}{until}.")


def _times_of_day(text: str, now: float, zone: tzinfo | None) -> list[float]:
    """A recording can run past midnight, so the days on either side count too."""
    of_day = time.fromisoformat(f"0{text}" if text[1] == ":" else text)
    today = datetime.fromtimestamp(now, zone).date()
    return [datetime.combine(today + timedelta(days), of_day, of_day.tzinfo or zone).timestamp() for days in (-1, 0, 1)]


def _dated(text: str, zone: tzinfo | None) -> float:
    moment = datetime.fromisoformat(text)
    return moment.replace(tzinfo=moment.tzinfo or zone).timestamp()


def _shown(moment: float, zone: tzinfo | None) -> str:
    return f"{datetime.fromtimestamp(moment, zone):%Y-%m-%d %H:%M:%S}"
