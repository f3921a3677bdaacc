"""Labels on round times, in the one time zone."""

from collections.abc import Callable, Sequence
from datetime import date
from itertools import pairwise

from tui.ui import formats
from tui.ui.charts.sheet import Sheet

_HOUR, _DAY = 3600, 86_400
_WEEK, _MONTH = 7 * _DAY, 30 * _DAY
_STEPS = (
    *(count * unit for unit in (1, 60) for count in (1, 2, 5, 10, 15, 30)),
    *(hours * _HOUR for hours in (1, 2, 3, 6, 12, 24, 48, 7 * 24)),
    *(months * _MONTH for months in (1, 3, 12)),
)
_LEAST_SPACING = 10
_FIRST_DAY = date(1970, 1, 1).toordinal()


def draw_times(sheet: Sheet, y: int, columns: Sequence[tuple[int, float]], end: int) -> None:
    """`columns` are evenly spaced places and their times. The first is only there to compare the second with."""
    look, zone = sheet.look, sheet.look.zone
    if len(columns) < 2:
        return
    (first_x, first), (second_x, second) = columns[:2]
    least = max(second - first, (second - first) / (second_x - first_x) * _LEAST_SPACING)
    step = next((step for step in _STEPS if step >= least * (1.2 if step < 60 else 1)), _STEPS[-1])
    period, free_from = _period_of(step), 0
    local = [
        (x, time, time + _offset(formats.clock(time // 900 * 900, zone, "%z"))) for x, time in columns if time >= 0
    ]
    for (_, _, before), (x, time, here) in pairwise(local):
        if period(before) == period(here):
            continue
        is_new_day = before // _DAY != here // _DAY
        text = formats.clock(time, zone, _pattern(step, is_new_day))
        start = x - len(text) // 2
        if start >= free_from and start + len(text) <= end:
            sheet.write(start, y, text, look.style("text" if is_new_day and step < _DAY else "muted"))
            free_from = start + len(text) + 1
    label = formats.zone_label(columns[-1][1], zone)
    sheet.write(max(end, sheet.width - len(label) - 1), y, label, look.style("muted"))


def _pattern(step: int, is_new_day: bool) -> str:
    if step >= _MONTH:
        return "%b %Y"
    return "%d %b" if is_new_day else "%H:%M" if step >= 60 else "%H:%M:%S"


def _period_of(step: int) -> Callable[[float], float]:
    def months(local: float) -> int:
        day = date.fromordinal(_FIRST_DAY + int(local // _DAY))
        return (day.year * 12 + day.month - 1) // (step // _MONTH)

    if step >= _MONTH:
        return months
    # The first of January 1970 was a Thursday.
    shift = 3 * _DAY if step == _WEEK else 0
    return lambda local: (local + shift) // step


def _offset(text: str) -> int:
    """Seconds, from `+0530`."""
    return int(text[:3]) * _HOUR + int(text[0] + text[3:5]) * 60 if len(text) >= 5 else 0
