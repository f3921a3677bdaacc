"""Whatever happens to the batches, and whenever snapshots come, a live book is the true one."""

from collections import Counter
from decimal import Decimal
from random import Random

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.venues.stabyl.samples import BOOK, KEY, batch, book, data, rest_book, subscribed
from tui.model import events
from tui.model.events import BookSnapshot, Resync
from tui.model.status import Status
from tui.venues.stabyl.sequencer import Batch, Sequencer
from tui.workers.pipeline import Pipeline

PRICES = {"bid": ["1", "2", "3"], "ask": ["4", "5", "6"]}


def history(rng, seq_skips, sequence_skips):
    """The frames of a market, the `sequence` after each, and its book at every `sequence`."""
    levels, seq, sequence = {"bid": {}, "ask": {}}, 10, 100
    books, frames, ends = {sequence: book(sequence, [], [])}, [], [sequence]
    for _ in range(30):
        updates = []
        for _ in range(rng.randint(1, 3)):
            sequence += rng.randint(1, 3) if sequence_skips else 1
            side = rng.choice(list(PRICES))
            price, size = rng.choice(PRICES[side]), rng.choice(["0", str(sequence)])
            levels[side][price] = size
            updates.append((sequence, side, price, size))
            books[sequence] = book(sequence, *(list(levels[side].items()) for side in PRICES))
        seq += rng.randint(1, 3) if seq_skips else 1
        frames.append(data(BOOK, seq, books[sequence]) if rng.random() < 0.07 else batch(seq, *updates))
        ends.append(sequence)
    return frames, ends, books


def run(seed, seq_skips, sequence_skips, faults):
    rng, pipeline, seen = Random(seed), Pipeline(), Counter()
    frames, ends, books = history(rng, seq_skips, sequence_skips)

    def check(_source, event):
        shown = pipeline.hub.market(KEY).book
        if shown.health.live and isinstance(event, events.BookSnapshot | events.BookDelta):
            seen["live"] += 1
            for side, name in ((shown.bids, "bids"), (shown.asks, "asks")):
                true = {Decimal(row["price"]): Decimal(row["quantity"]) for row in books[shown.sequence][name]}
                assert dict(side) == {price: size for price, size in true.items() if size}

    pipeline.hub.observe(check)
    pipeline.feed(subscribed(books[100] if rng.random() < 0.7 else None))
    held = []
    for index, frame in enumerate(frames):
        fate = rng.choice(["drop", "repeat", "hold"]) if rng.random() < faults else "send"
        held += [frame] * (fate in ("repeat", "hold"))
        if fate in ("send", "repeat"):
            pipeline.feed(frame)
        if held and rng.random() < 0.4:
            pipeline.feed(held.pop(rng.randrange(len(held))))
        if rng.random() < 0.25:
            pipeline.feed(rest_book(books[ends[min(max(index + rng.randint(-4, 4), 0), len(frames))]]))
    for frame in [rest_book(books[ends[-1]]), *held]:
        pipeline.feed(frame)
    shown = pipeline.hub.market(KEY).book
    assert shown.health.live and shown.sequence == ends[-1] and seen["live"]
    return pipeline.hub.market(KEY).link


@settings(max_examples=300)
@given(st.integers(0, 2**32), st.booleans(), st.booleans(), st.sampled_from([0.05, 0.2, 0.5]))
def test_a_live_book_is_true_and_a_fresh_snapshot_always_mends_it(seed, seq_skips, sequence_skips, faults):
    run(seed, seq_skips, sequence_skips, faults)


@settings(max_examples=30)
@given(st.integers(0, 2**32))
def test_racing_snapshots_alone_raise_no_doubt(seed):
    assert run(seed, False, False, 0).gaps == 0


def test_a_stream_that_stays_behind_a_snapshot_is_stale_within_a_second():
    sequencer = Sequencer("m")
    sequencer.on_snapshot(BookSnapshot("m", [], []), 5_000_000)

    def statuses(number, now):
        batch = Batch(number, [{"side": "bid", "price": "1", "quantity": "1", "sequence": number}])
        return [event.status for event in sequencer.on_batch(batch, None, now) if isinstance(event, Resync)]

    assert [statuses(1, 0.0), statuses(2, 0.5), statuses(3, 1.0)] == [[], [], [Status.STALE]]
