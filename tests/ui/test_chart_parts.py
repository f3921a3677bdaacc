import random
from decimal import Decimal as D
from itertools import pairwise
from math import dist
from zoneinfo import ZoneInfo

import pytest

from tests.support.ui_data import BTC, NOW, candles
from tui.model.indicators import Ema
from tui.model.market_data import Candle
from tui.stores import candles as store_limits
from tui.stores.candles import CandleStore
from tui.ui.charts.candle_lines import Indicator
from tui.ui.charts.candle_shape import draw_candle
from tui.ui.charts.curve import Curve
from tui.ui.charts.heat_ramp import heat_ramp, oklab
from tui.ui.charts.price_axis import PriceAxis, fit_axis
from tui.ui.charts.sheet import Sheet
from tui.ui.charts.time_axis import draw_times
from tui.ui.look import Depth, Look
from tui.ui.themes import load_theme

DARK = load_theme("dark")


def column(prices, pitch=2, **look):
    """On a scale where the top edge is 5.5 and each line is 1. Any part that hangs from a cell's top reads `▀`."""
    sheet = Sheet(Look(DARK, **look), 3, 6)
    draw_candle(sheet, 1, pitch, Candle(0, *map(D, prices.split()), D(1)), PriceAxis(6, D(1), 1, 5))
    cells = [line.get(1) for line in sheet.lines]
    return "".join(" " if cell is None else "▀" if cell[1].reverse else cell[0] for cell in cells)


@pytest.mark.parametrize(
    ("prices", "look", "glyphs"),
    [
        ("1.5 5 0 3.5", {}, "╷│██│╵"),
        ("1.5 3.25 1.5 3.25", {}, "  ▆█  "),
        ("1.5 5.4 1.5 4", {}, "│╽██  "),
        ("3 4.4 1.6 3", {}, " │┿│  "),
        ("3.3 3.3 3.3 3.3", {}, "  ━   "),
        ("1.5 5 0 3.5", {"pitch": 1}, "╷│┃┃│╵"),
        ("1.5 5 0 3.5", {"depth": Depth.NO_COLOUR}, "╷│░░│╵"),
        ("3.5 5 0 1.5", {"depth": Depth.NO_COLOUR}, "╷│██│╵"),
        ("1.5 5 0 3.5", {"ascii_only": True}, "||OO||"),
        ("3.5 5 0 1.5", {"ascii_only": True}, "||##||"),
    ],
)
def test_a_candles_glyphs(prices, look, glyphs):
    assert column(prices, **look) == glyphs


def test_a_candle_is_always_seen_and_is_in_one_piece():
    chance = random.Random(3)
    for _ in range(3000):
        centre = chance.uniform(1.5, 3.5)
        low, first, second, high = sorted(
            round(centre + chance.uniform(-1.9, 1.9) * chance.random(), 2) for _ in "olhc"
        )
        drawn = column(f"{first} {high} {low} {second}").strip()
        assert drawn.strip("│╷╵") and " " not in drawn
        assert not set(drawn[:-1]) & set("╵▀┷━") and not set(drawn[1:]) & set("╷▁▂▃▄▅▆▇┯━"), (low, first, second, high)


def test_an_axis_holds_any_range_on_round_ticks():
    chance = random.Random(5)
    for _ in range(600):
        tick, lines = D(chance.choice((1, 5, 25, 3))).scaleb(chance.randint(-12, 3)), chance.randint(1, 70)
        low = tick * chance.randint(0, 10 ** chance.randint(0, 25))
        high = low + tick * chance.randint(0, 10 ** chance.randint(0, 8))
        axis = fit_axis(low, high, lines, tick, None)
        assert lines < 3 or axis.holds(low, high)
        assert all(not price % tick and axis.y(price) == line + 0.5 for line, price in axis.labels())


def test_an_axis_holds_still_until_the_price_leaves_it():
    axis = fit_axis(D(91_210), D(91_590), 30, D("0.01"), None)
    assert {price % 50 for _, price in axis.labels()} == {0}
    assert fit_axis(D(91_250), D(91_591), 30, D("0.01"), axis) is axis
    assert fit_axis(D(91_250), D(91_900), 30, D("0.01"), axis).holds(D(91_250), D(91_900))


@pytest.mark.parametrize(
    ("zone", "seconds", "labels"),
    [
        ("UTC", 60, "10:35 10:40 10:45 10:50 UTC"),
        ("Asia/Kolkata", 1800, "18:00 21:00 15 Jan 03:00 IST"),
        ("UTC", 86_400, "19 Jan 26 Jan 02 Feb UTC"),
    ],
)
def test_times_are_round_in_the_chosen_zone(zone, seconds, labels):
    sheet = Sheet(Look(DARK, zone=ZoneInfo(zone)), 56, 1)
    draw_times(sheet, 0, [(2 * slot, (NOW // seconds + slot) * seconds) for slot in range(24)], 48)
    assert " ".join(sheet.rows()[0].text.split()) == labels


def test_a_curve_is_cut_at_the_edges_however_far_it_goes():
    curve = Curve(2, 1)
    curve.join((-1e9, 0.1), (0.9, 0.1))
    curve.join((1, -1e12), (1.5, 1e12))
    assert sorted(curve.cells(False)) == [(0, 0, "⠉"), (1, 0, "⡇")]


@pytest.mark.parametrize("theme", ["dark", "light"])
def test_the_heat_ramp_has_even_steps(theme):
    steps = [dist(*pair) for pair in pairwise(map(oklab, heat_ramp(Look(load_theme(theme)))))]
    assert max(steps) < 1.6 * min(steps)


def test_a_new_candle_costs_one_step_and_a_correction_starts_again(monkeypatch):
    monkeypatch.setattr(store_limits, "MAX_CANDLES", 100)
    history, series, line = candles(BTC, "1m").candles, CandleStore(), Indicator("EMA", "line1", Ema())
    series.merge(history[:100], history=True)
    line.at(series, 0)
    steps, after = [], Ema.after
    monkeypatch.setattr(Ema, "after", lambda ema, candle: steps.append(candle) or after(ema, candle))
    series.merge(history[100:101], history=False)
    assert line.at(series, 98) == after(line.at(series, 97), history[99]) and steps == [history[99]]
    series.merge([Candle(history[98].time, *[D(1)] * 5)], history=True)
    assert line.at(series, 98).value == Indicator("EMA", "line1", Ema()).at(series, 98).value < 90_000
