import pickle
from decimal import Decimal as D

from hypothesis import given, settings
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
    asks.update([("1", "1"), ("4", "1")])
    assert (asks.top(9), asks.edge) == (levels("1 1", "2 1"), 2)


def test_emptied_levels_do_not_pile_up():
    bids = side(True, *(f"{10_000 + n} 1" for n in range(10)))
    for price in range(1, 5000):
        bids.update([(str(price), "0.00000001")])
        bids.update([(str(price), "0.00000000")])
    assert len(bids) == 10 and len(pickle.dumps(bids)) < 1000


spelt = st.sampled_from(["{}", "{}.0", "{}.00"])
level = st.tuples(st.builds(str.format, spelt, st.integers(1, 15)), st.builds(str.format, spelt, st.integers(0, 2)))


@settings(max_examples=500)
@given(st.booleans(), st.booleans(), st.lists(level), st.lists(st.lists(level)))
def test_equals_a_plain_dictionary(is_bid, partial, snapshot, batches):
    held, expected = BookSide(is_bid), {}
    held.load(snapshot, partial)
    edge = held.edge
    for number, batch in enumerate([snapshot, *batches]):
        if number:
            held.update(batch)
        expected.update((D(price), D(size)) for price, size in batch)
        known = sorted(((p, s) for p, s in expected.items() if s and held.knows(p)), reverse=is_bid)
        assert (list(held), len(held), held.best) == (known, len(known), known[0][0] if known else None)
        assert all(held.size_at(D(price)) == dict(known).get(price, 0) for price in range(17))
        assert held.edge == edge and (number or edge == (known[-1][0] if partial and known else None))
