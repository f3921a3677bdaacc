"""The round numbers that axes and price buckets are built on."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import count

from tui.model.numbers import trimmed


def round_steps(least: Decimal, unit: Decimal | None = None) -> Iterator[Decimal]:
    """1, 2, 5, 10, 20... from `least` up, without end. Each is a multiple of `unit`, where one is given."""
    # Multiples of a unit such as 3 are never round, so then it is the count of units that is.
    base = unit if unit and Decimal(10).scaleb(unit.adjusted() + 3) % unit else Decimal(1)
    least = max(least, unit or least)
    for power in count((least / base).adjusted()):
        for lead in (1, 2, 5):
            step = trimmed(base * Decimal(lead).scaleb(power))
            if step >= least and not (unit and step % unit):
                yield step


def round_step(least: Decimal, unit: Decimal | None = None) -> Decimal:
    return next(round_steps(least, unit))
