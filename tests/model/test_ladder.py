import random
from decimal import Decimal as D
from fractions import Fraction

import pytest

from tui.model.account import Order, Position
from tui.model.book import OrderBook
from tui.model.errors import UserError
from tui.model.fill_cost import cost_to_fill
from tui.model.grouping import grouping_steps, suited_step
from tui.model.ladder import axis_rungs, bid_share, listed_rungs
from tui.model.market import Market
from tui.model.own_prices import by_row, own_prices
from tui.model.peers import next_peer, peers_of
from tui.model.typed_amount import Amount, read_amount

BTC = Market("x", "BTC/USDT", "BTCUSDT", "BTC", "USDT")


def book_of(bids="", asks="", partial=False):
    """Levels as `price:size`, separated by spaces."""
    book = OrderBook()
    for side, levels in ((book.bids, bids), (book.asks, asks)):
        side.load([tuple(level.split(":")) for level in levels.split()], partial)
    return book


@pytest.mark.parametrize(
    ("typed", "value", "in_quote"),
    [
        ("2.5", "2.5", False),
        (" .5 BTC ", "0.5", False),
        ("1,000", "1000", False),
        ("1 234 567.5", "1234567.5", False),
        ("10k usdt", "10000", True),
        ("10KUSDT", "10000", True),
        ("usdt 1.5m", "1500000", True),
        ("$500", "500", True),
        ("2b", "2000000000", False),
        ("2btc", "2", False),
        ("1e-8", "0.00000001", False),
        ("3 quote", "3", True),
    ],
)
def test_amounts_are_read_as_people_type_them(typed, value, in_quote):
    amount = read_amount(typed, BTC)
    assert amount == Amount(D(value), in_quote)
    assert read_amount(amount.typed(BTC), BTC) == amount


@pytest.mark.parametrize("base", ["K", "M", "1INCH", "1000SATS", "USD", "T", "币"])
def test_an_asset_that_looks_like_part_of_a_number_survives_a_round_trip(base):
    market = Market("x", f"{base}/USDT", base, base, "USDT")
    for amount in (Amount(D(5)), Amount(D(5), True), Amount(D(1000)), Amount(D("10001.5"), True)):
        assert read_amount(amount.typed(market), market) == amount


def test_a_dollar_sign_is_the_base_where_the_dollar_is():
    naira = Market("x", "USD/NGN", "", "USD", "NGN")
    assert (read_amount("$5k", naira), read_amount("₦5k", naira)) == (Amount(D(5000)), Amount(D(5000), True))


@pytest.mark.parametrize("typed", ["", "  ", "0", "0.00 usdt"])
def test_nothing_and_zero_mean_no_amount(typed):
    assert read_amount(typed, BTC) is None


@pytest.mark.parametrize(
    ("typed", "remedy"),
    [
        ("1,5", "Use a point"),
        ("0,500", "Use a point"),
        ("-2", "minus sign"),
        ("5 eth", "10k USDT"),
        ("1,000 eth", "10k USDT"),
        ("nan", "10k USDT"),
        ("1.2.3", "10k USDT"),
        ("9" * 60, "shorter"),
        ("1e99", "shorter"),
    ],
)
def test_a_doubtful_amount_is_refused_with_a_remedy(typed, remedy):
    with pytest.raises(UserError, match=remedy):
        read_amount(typed, BTC)


def test_cost_to_buy_an_amount_of_the_base():
    cost = cost_to_fill(book_of(asks="100:1 101:2 105:4").asks, Amount(D(4)))
    assert (cost.value, cost.average, cost.worst, cost.slippage) == (407, D("101.75"), 105, D("0.0175"))


def test_cost_to_sell_for_an_amount_of_the_quote():
    cost = cost_to_fill(book_of(bids="100:1 80:5").bids, Amount(D(340), True))
    assert (cost.quantity, cost.average, cost.worst, cost.slippage) == (4, 85, 80, D("0.15"))


def test_an_amount_within_the_best_level_has_no_slippage():
    cost = cost_to_fill(book_of(asks="3:100").asks, Amount(D(10), True))
    assert (cost.average, cost.slippage) == (3, 0)


def test_the_whole_book_fills_and_a_little_more_is_too_thin():
    asks = book_of(asks="100:1 101:2").asks
    assert cost_to_fill(asks, Amount(D(3))).worst == 101
    thin = cost_to_fill(asks, Amount(D("3.00000001")))
    assert (thin.complete, thin.quantity, thin.value, thin.average, thin.slippage) == (False, 3, 302, None, None)
    assert not cost_to_fill(book_of().asks, Amount(D(1))).complete


@pytest.mark.parametrize("seed", range(5))
def test_cost_equals_buying_one_unit_at_a_time(seed):
    chance = random.Random(seed)
    levels = {f"0.0000{price}": chance.randint(1, 30) for price in chance.sample(range(1000, 2000), 40)}
    units = sorted(Fraction(price) for price, size in levels.items() for _ in range(size))
    count = chance.randint(1, len(units))
    asks = book_of(asks=" ".join(f"{price}:{size}" for price, size in levels.items())).asks
    cost = cost_to_fill(asks, Amount(D(count)))
    assert (Fraction(cost.value), Fraction(cost.worst)) == (sum(units[:count]), units[count - 1])
    assert cost_to_fill(asks, Amount(cost.value, True)).quantity == count


@pytest.mark.parametrize(
    ("tick", "price", "steps"),
    [("0.01", "12", "0.01 0.02 0.05 0.1 0.2 0.5 1"), ("0.25", "60", "0.25 0.5 1 2 5"), ("1", "3", "1")],
)
def test_steps_are_round_multiples_of_the_tick(tick, price, steps):
    assert grouping_steps(D(tick), D(price)) == [D(step) for step in steps.split()]


@pytest.mark.parametrize(("apart", "step"), [("0.01", "0.01"), ("0.5", "0.5"), ("0.8", "1"), ("4", "5")])
def test_the_first_step_is_the_finest_that_fills_the_rows(apart, step):
    bids, asks = (
        " ".join(f"{start + way * D(apart) * n}:1" for n in range(200))
        for start, way in ((D(90_000), -1), (D("90000.01"), 1))
    )
    assert suited_step(book_of(bids, asks), D("0.01")) == D(step)


def test_a_thin_book_gets_a_step_that_shows_its_few_levels_despite_a_stray_one():
    book = book_of("1649:1 1648:1 1645:1 1:1", "1651:1 1653:1 1655:1")
    assert suited_step(book, D("0.01")) == D("0.5")
    assert suited_step(book_of(), D("0.01")) == D("0.01")


def test_the_list_rounds_bids_down_and_asks_up_and_makes_room_for_own_prices():
    book = book_of("99.9:1 99.1:2 96:4", "100.1:8 101:16")
    assert listed_rungs(book.asks, D(1), 9) == [(101, "ask", 24, 24)]
    assert listed_rungs(book.bids, D(1), 3, [D(97), D(90)]) == [(99, "bid", 3, 3), (97, "bid", 0, 3), (96, "bid", 4, 7)]


def test_the_axis_tells_empty_rows_from_unknown_ones():
    book = book_of("99:1 97:2 96.5:4", "101:8 102:16", partial=True)
    assert axis_rungs(book, D(1), [D(price) for price in range(103, 95, -1)]) == [
        (103, "ask", None, None),
        (102, "ask", 16, 24),
        (101, "ask", 8, 8),
        (100, None, 0, 0),
        (99, "bid", 1, 1),
        (98, "bid", 0, 1),
        (97, "bid", 2, 3),
        (96, "bid", None, None),
    ]


def test_an_axis_scrolled_away_counts_the_levels_out_of_view():
    book = book_of("99:1 97:2 90:4", "101:8")
    assert axis_rungs(book, D(1), [D(91), D(90)]) == [(91, "bid", 0, 3), (90, "bid", 4, 7)]


def test_a_crossed_book_has_one_row_for_each_price():
    prices = [D(price) for price in range(103, 96, -1)]
    assert [rung.price for rung in axis_rungs(book_of("102:1", "98:1"), D(1), prices)] == prices


def test_imbalance_weighs_equal_distances_and_no_more_than_is_known():
    assert bid_share(book_of("100:1 90:2 89:50", "101:4 111:5 112:50"), D(1)) == D("0.25")
    assert bid_share(book_of("100:1 98:2", "101:1 105:9", partial=True), D(1)) == D("0.75")
    assert bid_share(book_of("100:1"), D(1)) is None


def order(side, price, quantity=1, filled=0, market="x:A/B", **more):
    return Order("1", market, side, "limit", "open", price and D(price), D(quantity), D(filled), **more)


def test_own_prices_land_on_the_rows_of_their_levels():
    orders = [
        order("buy", "99.9", 5, 2),
        order("buy", "99.1"),
        order("sell", "100.1"),
        order("sell", "80", trigger_price=D("95.4")),
        order("sell", "120", trigger="trails 1%"),
        order("buy", "99", market="x:C/D"),
    ]
    position = Position("x:A/B", "long", D(7), D("98.6"), liquidation_price=D("70.1"))
    rows = by_row(own_prices("x:A/B", orders, [position]), D(1))
    assert {price: [(own.kind, own.side, own.quantity) for own in row] for price, row in rows.items()} == {
        101: [("order", "sell", 1)],
        99: [("order", "buy", 4), ("entry", "long", 7)],
        95: [("trigger", "sell", 1)],
        71: [("liquidation", "long", 7)],
    }


def test_peers_share_base_and_quote_and_hopping_goes_round():
    perpetual = Market("y", "BTC/USDT:USDT", "", "BTC", "USDT", kind="perpetual")
    spot, other = Market("y", "BTC/USDT", "", "BTC", "USDT"), Market("z", "BTC/USDC", "", "BTC", "USDC")
    listed = [BTC, perpetual, spot, other]
    assert peers_of(BTC, listed) == [BTC, spot, perpetual]
    assert [next_peer(market, listed) for market in listed] == [spot, BTC, perpetual, None]
