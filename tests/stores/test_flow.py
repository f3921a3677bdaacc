import pickle
import random
from collections import Counter
from decimal import Decimal as D
from fractions import Fraction

from tui.model.events import BookDelta, BookSnapshot
from tui.model.footprint import Volume, merged
from tui.model.liquidity import MOST_BUCKETS, Liquidity
from tui.model.market_data import Trade
from tui.stores import flow as limits
from tui.stores.book import BookStore
from tui.stores.flow import FlowStore

KEY = "binance:BTC/USDT"


def book_of(bids=(("60000.5", "1"), ("60000.1", "2"), ("59997", "4")), asks=(("60000.6", "8"),), limit=None):
    book = BookStore()
    book.load(BookSnapshot(KEY, bids, asks, limit=limit), 0)
    return book


def trade(time, price, quantity, side, sequence=0):
    return Trade(f"{time} {sequence}", time, D(price), D(quantity), side, sequence)


def stretches(flow):
    return [(span.start, span.end, span.liquidity is not None) for span in flow.spans]


def test_bids_round_down_and_asks_up_at_every_grouping():
    sample = Liquidity.of(book_of(), D(1))
    assert sample.grouped(1) == {59997: 4, 60000: 3, 60001: 8}
    assert sample.grouped(5) == {11999: 4, 12000: 3, 12001: 8}


def test_price_beyond_the_known_book_is_unknown_and_beyond_a_whole_side_is_empty():
    sample = Liquidity.of(book_of(limit=3), D(1))
    assert [sample.knows(bucket, 1) for bucket in (59996, 59997, 10**9)] == [False, True, True]
    assert not sample.knows(11999, 5)


def test_a_deep_book_is_cut_short_and_the_rest_is_unknown():
    asks = [("60001", "1"), ("1" + "0" * 30, "1")]
    sample = Liquidity.of(book_of([(str(60000 - away), "9" * 40) for away in range(1000)], asks), D(1))
    assert len(sample.bids.buckets) == MOST_BUCKETS and list(sample.asks.buckets) == [60001]
    assert sample.knows(60001 - MOST_BUCKETS, 1) and not sample.knows(60000 - MOST_BUCKETS, 1)


def test_a_quiet_book_is_sampled_once():
    flow, book = FlowStore(), book_of()
    for second in range(500):
        flow.advance(second, book, True)
    book.update(BookDelta(KEY, [("59997", "5")], []), 500)
    flow.advance(500, book, True)
    assert stretches(flow) == [(0, 499, True), (499, 500, True)]
    assert [span.liquidity.grouped(1)[59997] for span in flow.spans] == [4, 5]


def test_untrusted_time_and_sleep_are_gaps():
    flow, book = FlowStore(), book_of()
    for now, trusted in [(0, False), (1, False), (2, True), (3, False), (9, False), (10, True), (900, True)]:
        flow.advance(now, book, trusted)
    assert stretches(flow) == [(1, 2, True), (2, 9, False), (9, 10, True), (10, 900, False)]
    assert flow.spans_between(2, 9) == flow.spans[1:2]


def test_sampling_goes_on_after_the_clock_is_set_back():
    flow, book = FlowStore(), book_of()
    for now in (100, 110, 104, 105):
        flow.advance(now, book, True)
    assert stretches(flow) == [(100, 105, True)]


def test_a_footprint_bar():
    flow = FlowStore()
    flow.add_trades([trade(61, "60001.9", "0.2", "sell"), trade(119, "60004", "0.05", None)], history=False)
    flow.add_trades([trade(60.5, "60000", "0.1", "buy"), trade(60.5, "60002", "0.25", "buy", 1)], history=True)
    (bar,) = merged(flow.seconds, 60, 2).values()
    assert bar.levels == {30000: Volume(D("0.2"), D("0.1")), 30001: Volume(bought=D("0.25")), 30002: (0, 0, D("0.05"))}
    assert (bar.time, bar.delta, bar.volume, bar.point_of_control) == (60, D("0.15"), D("0.6"), 30000)
    assert (bar.first.price, bar.last.price, flow.since) == (60000, 60004, 60.5)


def test_volumes_are_exact_in_whatever_order_trades_come():
    chance, flow = random.Random(7), FlowStore()
    trades = [
        trade(chance.uniform(0, 300), chance.randint(59_990, 60_010), f"{chance.getrandbits(120)}e-18", side, number)
        for number, side in enumerate(chance.choices(("buy", "sell"), k=600))
    ]
    flow.add_trades(trades[:300], history=False)
    flow.add_trades(trades[300:], history=True)
    expected = Counter()
    for one in trades:
        expected[one.time // 60 * 60, one.price // 5] += Fraction(one.quantity) * (1 if one.side == "buy" else -1)
    bars = merged(flow.seconds, 60, 5).values()
    assert {(bar.time, at): Fraction(volume.delta) for bar in bars for at, volume in bar.levels.items()} == expected
    assert Fraction(flow.delta_before(120)) == sum(delta for (time, _), delta in expected.items() if time < 120)


def test_memory_is_bounded_and_the_delta_outlives_what_is_dropped(monkeypatch):
    monkeypatch.setattr(limits, "MAX_SPANS", 20)
    monkeypatch.setattr(limits, "MAX_LEVELS", 30)
    flow, book = FlowStore(), book_of()
    for second in range(100):
        book.update(BookDelta(KEY, [("59997", str(second + 1))], []), second)
        flow.advance(second, book, True)
        flow.add_trades([trade(second, 60000, "0.1", "buy")], history=False)
    flow.add_trades([trade(3, 60000, 99, "sell")], history=True)
    flow = pickle.loads(pickle.dumps(flow))
    assert (len(flow.spans), len(flow.seconds), flow.delta, flow.delta_before(70)) == (20, 30, 10, 7)


def test_the_clocks_offset_is_read_from_the_freshest_live_trades():
    flow, book = FlowStore(), book_of()
    flow.add_trades([trade(5, 60000, 1, "buy")], history=True)
    assert flow.clock_offset == 0
    for now, delay in [(1000, 0), (1001, 45), (1002, 3)]:
        flow.advance(now, book, True)
        flow.add_trades([trade(now + 30.4 - delay, 60000, 1, "buy")], history=False)
    assert flow.clock_offset == 30
