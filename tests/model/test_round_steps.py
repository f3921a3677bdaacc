from decimal import Decimal as D
from itertools import islice

import pytest

from tui.model.round_steps import common_multiple, round_steps, steady_ceiling


@pytest.mark.parametrize(
    ("least", "unit", "steps"),
    [
        ("1.3", None, "2 5 10 20"),
        ("0", "0.00000001", "0.00000001 0.00000002 0.00000005 0.0000001"),
        ("0.1", "0.25", "0.5 1 2 5"),
        ("3", "2", "10 20 50 100"),
        ("4", "3", "6 15 30 60"),
    ],
)
def test_steps_are_round_and_whole_in_the_unit(least, unit, steps):
    assert list(islice(round_steps(D(least), unit and D(unit)), 4)) == [D(step) for step in steps.split()]


def test_a_ceiling_holds_until_it_is_passed_or_far_too_high():
    held, seen = D(0), []
    for most in ("61", "64", "40", "66", "12", "0"):
        seen.append(held := steady_ceiling(D(most), held))
    assert seen == [65, 65, 65, 70, 15, 0]


def test_the_common_multiple():
    assert common_multiple(D("0.02"), D("0.05")) == D("0.1")
    assert common_multiple(D("2e-10"), D("1e-8")) == D("1e-8")
    assert common_multiple(D("2E+1"), D("0.01")) == 20
