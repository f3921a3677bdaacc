"""Whatever happens to the diffs, and whenever snapshots come, a live book is the true one."""

from decimal import Decimal
from random import Random

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.venues.binance.samples import KEY, depth, diff, listed_pipeline
from tui.model import events


def history(rng):
    """The diffs of a market with their last ids, and its book at every id."""
    sides, last, diffs = ({}, {}), 100, []
    books = {last: ([], [])}
    for _ in range(30):
        first, changed = last + 1, ({}, {})
        for last in range(first, first + rng.randint(1, 4)):
            side = rng.randrange(2)
            price = str(3 * side + rng.randint(1, 3))
            sides[side][price] = changed[side][price] = rng.choice(["0", str(last)])
            books[last] = tuple([level for level in levels.items() if level[1] != "0"] for levels in sides)
        diffs.append((last, diff(first, last, *(list(levels.items()) for levels in changed))))
    return diffs, books


def run(seed, faults):
    rng, pipeline, checked = Random(seed), listed_pipeline(), []
    diffs, books = history(rng)
    end = max(books)

    def check(_source, event):
        book = pipeline.hub.market(KEY).book
        if book.health.live and isinstance(event, events.BookSnapshot | events.BookDelta):
            true = [{Decimal(price): Decimal(size) for price, size in side} for side in books[book.sequence]]
            assert [dict(book.bids), dict(book.asks)] == true
            checked.append(book.sequence)

    pipeline.hub.observe(check)
    held = []
    for last, frame in diffs:
        fate = rng.choice(["drop", "repeat", "hold"]) if rng.random() < faults else "send"
        held += [frame] * (fate in ("repeat", "hold"))
        if fate in ("send", "repeat"):
            pipeline.feed(frame)
        if held and rng.random() < 0.4:
            pipeline.feed(held.pop(rng.randrange(len(held))))
        if rng.random() < 0.25:
            taken_at = min(max(last + rng.randint(-10, 10), 100), end)
            pipeline.feed(depth(taken_at, *books[taken_at]))
    for frame in [depth(end, *books[end]), *held]:
        pipeline.feed(frame)
    market = pipeline.hub.market(KEY)
    assert market.book.health.live and checked[-1] == end
    return market.link


@settings(max_examples=200)
@given(st.integers(0, 2**32), st.sampled_from([0.05, 0.2, 0.5]))
def test_a_live_book_is_true_and_a_fresh_snapshot_always_mends_it(seed, faults):
    run(seed, faults)


@settings(max_examples=30)
@given(st.integers(0, 2**32))
def test_racing_snapshots_alone_lose_no_book(seed):
    assert run(seed, 0).gaps == 0
