from dataclasses import replace
from decimal import Decimal as D

import pytest

from tui.model.account import Position
from tui.model.portfolio import Total, by_currency, total, valued

LONG = Position("toobit:BTC/USDT:USDT", "long", D("0.5"), D(100), "USDT", D(104), D("1.75"), liquidation_price=D(88))
SHORT = replace(LONG, side="short", liquidation_price=D(121))


@pytest.mark.parametrize(("position", "pnl", "gain", "room"), [(LONG, 5, "0.1", "0.2"), (SHORT, -5, "-0.1", "0.1")])
def test_a_live_mark_values_a_position(position, pnl, gain, room):
    held = valued(position, D(110), True)
    assert (held.unrealised, held.value, held.gain, held.to_liquidation) == (pnl, 55, D(gain), D(room))
    assert held.pnl_is_live


@pytest.mark.parametrize(("streamed", "live"), [(None, True), (D(110), False)])
def test_without_a_live_mark_the_venues_figures_stand(streamed, live):
    held = valued(LONG, streamed, live)
    assert (held.mark, held.unrealised, held.mark_is_live) == (104, D("1.75"), False)


def test_the_last_streamed_mark_is_better_than_none():
    held = valued(replace(LONG, mark_price=None, unrealised=None), D(110), False)
    assert (held.mark, held.unrealised, held.pnl_is_live) == (110, 5, False)


def test_without_an_entry_price_the_pnl_is_the_venues_and_not_live():
    held = valued(replace(LONG, entry_price=None), D(110), True)
    assert (held.unrealised, held.gain, held.mark_is_live, held.pnl_is_live) == (D("1.75"), None, True, False)


def test_what_is_not_reported_stays_unknown():
    held = valued(replace(LONG, mark_price=None, unrealised=None), None, True)
    assert (held.mark, held.unrealised, held.value, held.gain, held.to_liquidation) == (None,) * 5


def test_a_mark_past_liquidation_is_a_negative_distance():
    assert valued(LONG, D(80), True).to_liquidation == D("-0.1")


def test_a_total_counts_the_parts_that_it_lacks():
    assert total([D("0.1"), None, D("0.2")]) == Total(D("0.3"), 1)
    assert total([None]) == Total(None, 1)
    assert [total(parts).is_partial for parts in ([D(1), None], [D(1)], [None])] == [True, False, False]


def test_unknown_currencies_are_not_added_together():
    positions = [LONG, SHORT, replace(LONG, currency=None, market="a:X"), replace(LONG, currency=None, market="a:Y")]
    groups = by_currency(valued(position, None, False) for position in positions)
    assert {name: len(group) for name, group in groups.items()} == {"USDT": 2, "a:X": 1, "a:Y": 1}
