from decimal import Decimal as D

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.venues.o2.samples import (
    KEY,
    MARKET_ID,
    STAMPS,
    decoded,
    depth,
    pushed,
    reply,
    sides,
    signed,
    snapshot,
    totals,
)
from tui.model.events import BookAudited, Malformed, Resync
from tui.model.status import Status
from tui.venues.o2.units import as_text


def book_of(pipeline):
    return pipeline.hub.market(KEY).book


def shown(pipeline):
    book = book_of(pipeline)
    return [[(f"{price:f}", f"{size:f}") for price, size in side] for side in (book.bids, book.asks)]


def at(millis):
    return {"seen_timestamp": str(1767225600 * 10**9 + millis * 10**6)}


@pytest.mark.parametrize("key", ["orders", "view"])
@pytest.mark.parametrize("action", ["subscribe_depth", "subscribe_depth_view"])
def test_a_whole_book_replaces_the_last_and_each_asset_has_its_own_scale(action, key):
    pipeline = decoded(snapshot(), depth(action, key, [(94_050_000, 100_000_001)]))
    assert shown(pipeline) == [[("94.05", "0.100000001")], []]
    assert book_of(pipeline).health.live


def test_levels_may_be_numbers_or_pairs_and_ids_may_lack_their_prefix():
    book = {"precision": 10, "buys": [{"price": 95_000_000, "quantity": 2**70}], "sells": [["96000000", "1"]]}
    pipeline = decoded(pushed({"action": "subscribe_depth", "market_id": MARKET_ID[2:].upper(), "view": book}))
    assert shown(pipeline) == [[("95", "1180591620717.411303424")], [("96", "0.000000001")]]


def test_signed_changes_are_added_and_zero_changes_nothing():
    changes = signed([(95_000_000, -400_000_000)], [(95_100_000, 2 * 10**9), (95_200_000, 0)])
    pipeline = decoded(snapshot(), changes)
    assert shown(pipeline) == [[("95", "1.1")], [("95.1", "2"), ("95.2", "1")]]
    pipeline.feed(signed([(95_000_000, -(10**9)), (95_000_000, -(10**8))]))
    assert shown(pipeline)[0] == []


def test_changes_under_the_subscriptions_own_action_are_totals_and_zero_removes():
    pipeline = decoded(snapshot(), totals([(95_000_000, 400_000_000)], [(95_200_000, 0)]))
    assert shown(pipeline) == [[("95", "0.4")], []]


@pytest.mark.parametrize(
    ("frame", "cause"),
    [
        (signed([(94_000_000, 10**9), (95_000_000, -2 * 10**9)]), "negative"),
        (signed([(95_000_000, 10**40 - 1)]), "too large"),
        (totals([(94_000_000, 10**9), (95_000_000, -1)]), "unreadable"),
        (signed([(94_000_000, 10**9), (95_000_000, "1e9")]), "unreadable"),
        (pushed({"action": "subscribe_depth_update", "market_id": MARKET_ID}), "unreadable"),
        (pushed({"action": "subscribe_depth_update", "changes": sides()}), "unreadable"),
        (pushed('{"action":"subscribe_depth_upd'), "unreadable"),
        (pushed({"action": "error", "resync_required": True, "market_id": MARKET_ID}), "asked"),
        (pushed({"action": "error", "resync_required": True}), "asked"),
    ],
)
def test_a_fault_applies_nothing_and_the_book_waits_for_a_snapshot(frame, cause):
    pipeline = decoded(snapshot())
    before = shown(pipeline)
    assert [cause in event.reason for event in pipeline.feed(frame) if isinstance(event, Resync)] == [True]
    pipeline.feed(signed([(93_000_000, 1)]))
    assert (shown(pipeline), book_of(pipeline).health.status) == (before, Status.STALE)
    pipeline.feed(snapshot())
    assert book_of(pipeline).health.live


def test_a_crossed_book_is_not_live():
    assert book_of(decoded(snapshot(), signed([(95_300_000, 1)]))).health.cause == "the book crossed"


@pytest.mark.parametrize(
    "base",
    [
        pushed({"action": "subscribe_depth", "market_id": MARKET_ID}),
        reply("depth", {"action": "depth", "market_id": MARKET_ID, "orders": sides([(1, 1)])}),
        depth("subscribe_depth_view", "view", sells=[(96_000_000, 1)]),
    ],
)
def test_changes_build_only_on_a_subscriptions_snapshot(base):
    pipeline = decoded(base)
    assert pipeline.feed(signed([(95_000_000, 1)])) == []
    assert pipeline.hub.market(KEY).link.malformed == 0


def test_turbo_frames_are_dropped():
    pipeline = decoded(snapshot())
    for frame in (
        depth("subscribe_depth", "orders", turbo=True),
        signed([(95_000_000, 1)], turbo=True),
        pushed({"action": "error", "resync_required": True, "turbo": True, "market_id": MARKET_ID}),
    ):
        assert pipeline.feed(frame) == []


def test_an_update_older_than_one_before_the_snapshot_is_dropped():
    pipeline = decoded(snapshot(), signed([(94_000_000, 1)], **at(2)), snapshot(), signed([(95_000_000, 7)], **at(1)))
    assert shown(pipeline)[0] == [("95", "1.5")]


@pytest.mark.parametrize(
    ("form", "times", "status"),
    [
        (signed, (1, 1), Status.UNVERIFIED),
        (signed, (2, 1), Status.LIVE),
        (totals, (1, 1), Status.LIVE),
        (totals, (2, 1), Status.UNVERIFIED),
    ],
)
def test_a_repeat_or_a_late_update_is_doubted_only_where_it_does_harm(form, times, status):
    pipeline = decoded(snapshot(), *(form([(95_000_000, 5)], **at(time)) for time in times))
    assert book_of(pipeline).health.status is status


def test_a_slow_view_is_an_update_with_an_edge_and_no_audit():
    pipeline = decoded(depth("subscribe_depth_view", "view", [(95_000_000, 1)]))
    later = depth("subscribe_depth_view", "view", [(94_000_000, 1), (93_000_000, 1)], [(96_000_000, 1)], **STAMPS)
    later.time += 3
    assert not any(isinstance(event, BookAudited | Resync | Malformed) for event in pipeline.feed(later))
    assert (book_of(pipeline).bids.edge, book_of(pipeline).asks.edge) == (93, None)


@given(st.integers(0, 10**40 - 1), st.integers(0, 30))
def test_scaling_is_exact_and_adds_no_zeros(raw, decimals):
    text = as_text(raw, decimals)
    assert D(text) * 10**decimals == raw
    assert "." not in text or not text.endswith(("0", "."))


STEPS = st.tuples(st.integers(1, 5), st.integers(0, 4), st.sampled_from(["send", "send", "drop", "repeat", "audit"]))


@settings(max_examples=80)
@given(st.sampled_from([signed, totals]), st.lists(STEPS, max_size=25))
def test_a_live_book_is_true_unless_an_update_was_lost_since_its_snapshot(form, steps):
    true, lost = {}, False
    pipeline = decoded(snapshot([], []))
    for time, (price, size, fate) in enumerate(steps):
        frame = form([(price, size - true.get(price, 0) if form is signed else size)], **at(time))
        true[price], lost = size, fate == "drop" or (lost and fate != "audit")
        sent = {"send": [frame], "drop": [], "repeat": [frame, frame], "audit": [frame, snapshot(true.items(), [])]}
        for each in sent[fate]:
            pipeline.feed(each)
        book = book_of(pipeline)
        assert book.health.live or fate != "audit"
        if book.health.live and not lost:
            assert {price * 10**6: size * 10**9 for price, size in book.bids} == {p: q for p, q in true.items() if q}


@settings(max_examples=40)
@given(st.permutations([(1, 5), (1, -3), (2, 4), (2, -4), (1, 1), (3, 2)]))
def test_signed_updates_in_any_order_end_true_or_not_live(changes):
    book = book_of(decoded(snapshot([], []), *(signed([change]) for change in changes)))
    assert not book.health.live or [(p * 10**6, q * 10**9) for p, q in book.bids] == [(3, 2), (1, 3)]
