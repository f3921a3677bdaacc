from decimal import Decimal as D

import pytest

from tui.model.numbers import ceil_to, floor_to, parse_amount, plain, trimmed
from tui.model.text import printable
from tui.model.times import rfc3339


@pytest.mark.parametrize(
    "bad", ["NaN", "sNaN", "-Infinity", "1e999999", "1e-999999", "", "1_000", "１２", "1,5", "9" * 41, 1.5, True, None]
)
def test_refuses_what_is_no_bounded_amount(bad):
    with pytest.raises(ValueError):
        parse_amount(bad)


def test_the_product_of_the_largest_amounts_is_exact():
    digits = "9" * 80
    amount = parse_amount(f"{digits[:40]}.{digits[40:]}")
    assert plain(amount * amount).replace(".", "") == str(int(digits) ** 2)


def test_text_has_no_exponent():
    assert plain(D("1E-8")) == "0.00000001"
    assert [str(trimmed(D(text))) for text in ("100.00", "0.0100", "0.000")] == ["100", "0.01", "0"]


def test_rounds_to_a_step_that_is_no_power_of_ten():
    assert (floor_to(D("1650.74"), D("0.25")), ceil_to(D("1650.74"), D("0.25"))) == (D("1650.5"), D("1650.75"))
    assert floor_to(D("1650.5"), D("0.25")) == ceil_to(D("1650.5"), D("0.25")) == D("1650.5")


def test_times_are_rfc_3339_in_utc():
    assert rfc3339(1768386660) == "2026-01-14T10:31:00Z"
    assert rfc3339(1768386660.123) == "2026-01-14T10:31:00.123Z"


def test_outside_text_loses_its_controls_and_keeps_its_letters():
    assert printable("a\x1b[2J\u202eb\n这是\x9b") == "a�[2J�b 这是�"
    assert printable("abcdef", 4) == "abc…"
