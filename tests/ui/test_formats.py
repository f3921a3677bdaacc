from datetime import UTC, timedelta, timezone
from decimal import Decimal as D
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.ui_data import BTC, NOW, PEPE, SAMPLES
from tui.model.market import Market
from tui.ui import formats

BITCOIN, TINY = SAMPLES[BTC].market, SAMPLES[PEPE].market
UNLISTED = Market("o2", "A/B", "A/B", "A", "B")
amounts = st.builds(lambda digits, power: D(digits).scaleb(power), st.integers(-(10**12), 10**12), st.integers(-28, 20))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (formats.price(D("91493.10000000"), BITCOIN), "91,493.10"),
        (formats.price(D("91493"), BITCOIN), "91,493.00"),
        (formats.price(D("91493.105"), BITCOIN), "91,493.105"),
        (formats.price(D("1.042E-5"), TINY), "0.00001042"),
        (formats.price(D("12.50"), UNLISTED), "12.5"),
        (formats.price(None, BITCOIN), "–"),
        (formats.size(D("0.2"), BITCOIN), "0.20000"),
        (formats.size(D("1234.56789"), BITCOIN, 8), "1,234.57"),
        (formats.size(D("900123456789"), TINY, 7), "900.1B"),
        (formats.size(D("0.00001"), BITCOIN, 6), "1.0e-5"),
        (formats.average(D("91493.10499"), BITCOIN, extra=1), "91,493.105"),
        (formats.fixed(D("0.0004")), "0.0004"),
        (formats.fixed(D("-0.00")), "0.00"),
        (formats.signed(D("1234.5")), "+1,234.50"),
        (formats.compact(D("1200000")), "1.20M"),
        (formats.compact(D("999999")), "1.00M"),
        (formats.compact(D("-22049")), "-22.0K"),
        (formats.compact(D("512"), 2), "512"),
        (formats.compact(D("0.012345")), "0.0123"),
        (formats.compact(D("1.23E+20")), "1.23e20"),
        (formats.percent(D("0.0042")), "+0.42%"),
        (formats.percent(D("-0.0000004")), "-0.00004%"),
        (formats.basis_points(D("0.00061")), "6.1 bp"),
    ],
)
def test_numbers(text, expected):
    assert text == expected


@given(amounts)
def test_a_price_without_a_width_is_exact(value):
    assert D(formats.price(value, BITCOIN).replace(",", "")) == value


@given(amounts, st.integers(1, 14))
def test_a_shortened_number_fits_and_is_near_the_truth(value, width):
    text = formats.size(value, BITCOIN, width)
    assert len(text) <= width
    if text == "…":
        assert width < 6
        return
    scale = 1000 ** ("KMBT".find(text[-1]) + 1)
    shown = D(text.rstrip("KMBT").replace(",", "")) * scale
    assert bool(shown) == bool(value)
    assert abs(shown - value) <= abs(value)


def test_ages():
    ages = [formats.age(seconds) for seconds in (-3, 59.9, 60, 11_100, 200_000, None)]
    assert ages == ["0s", "59s", "1m", "3h05m", "2d", "–"]


def test_times_follow_the_zone():
    lagos, unnamed = ZoneInfo("Africa/Lagos"), timezone(timedelta(hours=5, minutes=45))
    assert (formats.clock(NOW, lagos), formats.zone_label(NOW, lagos)) == ("11:31:07", "WAT")
    assert (formats.clock(NOW, unnamed), formats.zone_label(NOW, unnamed)) == ("16:16:07", "UTC+0545")
    assert formats.clock(1e18, UTC) == formats.clock(float("nan"), UTC) == "–"
