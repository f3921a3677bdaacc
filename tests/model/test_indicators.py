import random
from datetime import datetime
from decimal import Decimal as D
from fractions import Fraction
from itertools import accumulate

import pytest

from tui.model.indicators import Ema, Vwap, anchor_for, period_start
from tui.model.market_data import Candle

DAY = 86_400


def flat(time, price, volume=1, turnover=None):
    return Candle(time, *[D(price)] * 4, D(volume), turnover and D(turnover))


def values(start, candles):
    return [state.value for state in accumulate(candles, type(start).after, initial=start)][1:]


def test_an_ema_starts_as_the_mean_and_then_moves_by_its_weight():
    assert values(Ema(3), [flat(0, close) for close in (2, 4, 6, 8, 3)]) == [None, None, 4, 6, D("4.5")]


def test_an_ema_equals_its_closed_form():
    chance = random.Random(1)
    closes = [D(chance.randint(1000, 1100)).scaleb(-8) for _ in range(200)]
    keep, later = Fraction(19, 21), closes[20:]
    expected = Fraction(sum(closes[:20])) / 20 * keep ** len(later)
    expected += sum((1 - keep) * keep**age * Fraction(close) for age, close in enumerate(reversed(later)))
    assert abs(Fraction(values(Ema(), [flat(0, close) for close in closes])[-1]) / expected - 1) < Fraction(1, 10**25)


def test_vwap_leaves_out_a_partly_loaded_day_and_starts_again_each_day():
    candles = [flat(DAY - 60, 99), flat(DAY + 600, 10, 1), flat(DAY + 660, 20, 3), flat(2 * DAY, 7, 5)]
    assert values(Vwap("day"), candles) == [None, 10, D("17.5"), 7]


def test_vwap_takes_the_venues_turnover_or_else_the_typical_price():
    typical = Candle(60, D(1), D(12), D(6), D(9), D(2))
    assert values(Vwap("day"), [flat(0, 100, 2, "22"), typical]) == [11, 10]


def test_vwap_has_no_value_before_anything_trades():
    assert values(Vwap("hour"), [flat(0, 5, 0), flat(1, 6, 2)]) == [None, 6]


@pytest.mark.parametrize(
    ("seconds", "start"),
    [(1, "2026-01-14T10:00Z"), (3600, "2026-01-14T00:00Z"), (14_400, "2026-01-12T00:00Z"), (DAY, "2026-01-01T00:00Z")],
)
def test_the_anchor_suits_the_interval(seconds, start):
    now = datetime.fromisoformat("2026-01-14T10:31:07Z").timestamp()
    assert period_start(now, anchor_for(seconds)) == datetime.fromisoformat(start).timestamp()
