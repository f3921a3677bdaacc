from decimal import Decimal as D

import pytest

from tui.ui.scales import Scale, bar_reach, digits_below


def test_a_scale_grows_at_once_and_shrinks_late():
    scale = Scale()
    assert [scale.fit(D(value)) for value in (42, 49, 21, 0, 50, 27, 19)] == [50, 50, 50, 50, 70, 30, 30]


def test_one_wall_does_not_set_the_scale_of_the_bars():
    assert (bar_reach([D(1), D(2), D(900)]), bar_reach([D(1), D(2), D(3)]), bar_reach([])) == (8, 3, 0)


@pytest.mark.parametrize(
    ("top", "step", "width", "value", "text"),
    [
        ("10", "0.00001", 9, "0.5", "0.50000"),
        ("1000", "0.00001", 7, "0.5", "0.500"),
        ("1000", "0.00001", 7, "0.00001", "<0.001"),
        ("10", "0.00001", 5, "0.00001", "<.001"),
        ("7e9", "1", 8, "912345678", "912.3M"),
        ("7e9", "1", 8, "5", "<0.1M"),
        ("1e30", "1", 8, "5e29", "5.000e29"),
    ],
)
def test_a_column_shares_its_unit_and_never_reads_zero(top, step, width, value, text):
    assert digits_below(D(top), D(step), width).text(D(value)) == text
