import random
from decimal import Decimal as D

import pytest

from tui.model.account import Fill
from tui.model.market_data import Trade
from tui.model.prints import large_size, own_trades, to_prints
from tui.model.typed_amount import Amount
from tui.stores import tape as tape_module
from tui.stores.prints import Filter, PrintList
from tui.stores.tape import TapeStore


def trades_of(*specs):
    return [Trade(str(n), time, D(price), D(size), side, n) for n, (time, side, price, size) in enumerate(specs)]


def fill(time, price, quantity, side="buy", maker=None, id="f"):
    return Fill(id, "o", "x:A/B", time, side, D(price), D(quantity), maker=maker)


def followed(tape, filter=None, fills=()):
    prints = PrintList()
    prints.follow(tape, fills, filter or Filter())
    return prints


def tape_of(*specs):
    tape = TapeStore()
    tape.add(trades_of(*specs), history=False)
    return tape


def test_a_sweep_becomes_one_print_with_its_total_and_furthest_price():
    trades = trades_of((5, "buy", 100, 1), (5, "buy", 100, 2), (5.001, "buy", 102, 3))
    (sweep,) = to_prints(trades, (), {"1"}, merge=True)
    assert (sweep.first.price, sweep.price, sweep.quantity, sweep.value, sweep.trades) == (100, 102, 6, 606, 3)
    assert sweep.mine
    assert len(list(to_prints(trades, (), (), merge=False))) == 3


@pytest.mark.parametrize(
    ("side", "second", "holes"),
    [
        ("buy", (5, "sell", 100, 1), ()),
        ("buy", (5.01, "buy", 100, 1), ()),
        ("buy", (5, "buy", 99, 1), ()),
        ("sell", (5, "sell", 101, 1), ()),
        (None, (5, None, 100, 1), ()),
        ("buy", (5, "buy", 100, 1), {"0"}),
    ],
)
def test_trades_that_one_order_could_not_have_made_stay_apart(side, second, holes):
    assert len(list(to_prints(trades_of((5, side, 100, 1), second), holes, (), merge=True))) == 2


def test_a_fill_marks_the_one_trade_that_could_hold_it():
    trades = trades_of((4.5, "sell", 100, 9), (5, "sell", 100, 1), (5, "buy", 100, 9), (5, "sell", 100, 9))
    assert own_trades(trades, [fill(5, 100, 2, maker=True)]) == {"3"}
    assert own_trades(trades, [fill(5, 100, 2, maker=False)]) == {"2"}
    assert own_trades(trades, [fill(5, 100, 2, id="0")]) == {"0"}
    assert own_trades(trades, [fill(5, 101, 2), fill(9, 100, 2), fill(5, 100, 10)]) == set()


def test_large_means_rare_and_well_above_the_usual():
    assert large_size([D(1)] * 38 + [D(7), D(9)]) == 7
    assert large_size([D(1)] * 40) == 3
    assert large_size([D(1), D(1000)]) is None


def test_the_minimum_judges_a_whole_sweep_and_hides_neither_fills_nor_holes():
    tape = tape_of((1, "buy", 10, 3), (1, "buy", 10, 3), (3, "buy", 10, 1), (5, "sell", 10, 4), (7, "sell", 10, 2))
    tape.interrupt()
    for minimum in (Amount(D(5)), Amount(D(50), True)):
        lines = followed(tape, Filter(minimum=minimum), [fill(3, 10, 1)]).lines
        assert [(line.time, line.hole_after) for line in lines] == [(1, False), (3, False), (7, True)]


def test_pressure_counts_hidden_trades_and_knows_when_it_is_partial():
    tape = tape_of((10, "buy", 1, 100), (20, "buy", 1, 3), (30, "sell", 1, 1), (31, None, 1, 50))
    prints = followed(tape, Filter(minimum=Amount(D(99))))
    assert (prints.pressure(20), prints.pressure(20).buy_share) == ((3, 1, True), D("0.75"))
    assert prints.pressure(5) == (103, 1, False)
    assert (prints.pressure(40), prints.pressure(40).buy_share) == ((0, 0, True), None)
    tape.interrupt()
    tape.add([Trade("a", 50, D(1), D(2), "buy"), Trade("b", 60, D(1), D(4), "buy")], history=False)
    assert [followed(tape).pressure(since).whole for since in (20, 45, 55)] == [False, False, True]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("fill_chance", [0, 0.05])
def test_following_trade_by_trade_equals_starting_afresh(seed, fill_chance, monkeypatch):
    monkeypatch.setattr(tape_module, "MAX_TRADES", 60)
    monkeypatch.setattr(tape_module, "_SLACK", 30)
    chance, tape, prints, fills, time = random.Random(seed), TapeStore(), PrintList(), [], 100.0
    filter = Filter(minimum=Amount(D(4)))
    for number in range(300):
        time += chance.choice((0, 0, 0.5))
        late, side = chance.random() < 0.03, chance.choice(("buy", "buy", "sell"))
        trade = Trade(str(number), time - 3 * late, D(chance.randint(1, 3)), D(chance.randint(1, 6)), side, number)
        if chance.random() < fill_chance and not late:
            fills = [*fills, fill(time, trade.price, trade.quantity, id=trade.id)]
            prints.follow(tape, fills, filter)
        tape.add([trade], history=False)
        if chance.random() < 0.02:
            tape.interrupt()
        prints.follow(tape, fills, filter)
        afresh = followed(tape, filter, fills)
        assert (prints.lines, prints.pressure(time - 4)) == (afresh.lines, afresh.pressure(time - 4))
