from decimal import Decimal as D

from hypothesis import given
from hypothesis import strategies as st

from tui.model import book
from tui.model.book import BookSide


def side(is_bid, *levels, partial=False):
    made = BookSide(is_bid)
    made.load([tuple(level.split()) for level in levels], partial)
    return made


def levels(*texts):
    return [tuple(map(D, text.split())) for text in texts]


def test_two_spellings_of_a_price_are_one_level():
    bids = side(True, "1650.00 1")
    bids.update([("1650", "2"), ("1650.5", "3")])
    assert bids.top(5) == levels("1650.5 3", "1650 2")
    bids.update([("1650.000", "0.00000000"), ("7", "0")])
    assert bids.top(5) == levels("1650.5 3")


def test_bids_group_down_and_asks_up():
    texts = ("100.0 1", "100.1 2", "100.5 4", "100.9 8")
    assert list(side(True, *texts).grouped(D("0.5"))) == levels("100.5 12", "100 3")
    assert list(side(False, *texts).grouped(D("0.5"))) == levels("100 1", "100.5 6", "101 8")


def test_nothing_beyond_the_edge_is_shown_or_summed():
    bids = side(True, "105 1", "99 1", "97 1", partial=True)
    bids.update([("96", "5"), ("98", "1")])
    assert bids.top(9) == levels("105 1", "99 1", "98 1", "97 1")
    assert list(bids.grouped(D(10))) == levels("100 1")


def test_a_trimmed_side_knows_its_edge(monkeypatch):
    monkeypatch.setattr(book, "MAX_LEVELS", 2)
    asks = side(False, "2 1", "3 1")
    assert asks.edge is None
    asks.update([("1", "1")])
    assert (asks.top(9), asks.edge) == (levels("1 1", "2 1"), 2)


@given(st.booleans(), st.lists(st.lists(st.tuples(st.integers(1, 30), st.integers(0, 3)))))
def test_equals_a_plain_dictionary(is_bid, batches):
    held, expected = BookSide(is_bid), {}
    for batch in batches:
        held.update([(str(price), f"{size}.00") for price, size in batch])
        expected.update(batch)
        assert list(held) == sorted(((p, s) for p, s in expected.items() if s), reverse=is_bid)
