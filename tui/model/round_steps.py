"""The round numbers that axes and price buckets are built on."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import count
from math import lcm

from tui.model.numbers import ceil_to, places, trimmed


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


def steady_ceiling(most: Decimal, held: Decimal) -> Decimal:
    """A round number for the top of a scale. `held` is kept while `most` neither passes it nor falls far below."""
    if most <= held <= 2 * most:
        return held
    return ceil_to(most, Decimal(5).scaleb(most.adjusted() - 1))


def common_multiple(first: Decimal, second: Decimal) -> Decimal:
    """The least."""
    digits = max(places(first), places(second))
    return trimmed(Decimal(lcm(int(first.scaleb(digits)), int(second.scaleb(digits)))).scaleb(-digits))
