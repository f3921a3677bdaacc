from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.venues.toobit import samples as s
from tests.venues.toobit.samples import MS, NOW, PAIR, SPOT
from tui.model.events import Disconnected, Resync, Watching
from tui.model.frame import Frame
from tui.model.market import everything
from tui.model.status import Status
from tui.venues.toobit.decoder import CONFIRMS


class Feed:
    """A venue whose every delta sets one bid, and whose clock moves with each frame."""

    def __init__(self, tag=""):
        self.tag = tag
        self.pipeline = s.listed()
        self.truth = {}
        self.number = 1000
        self.sent = MS

    def snapshot(self):
        self.sent += 1
        return s.snapshot(list(self.truth.items()), [], self.sent, symbol=PAIR)

    def delta(self, price=None, size=None):
        self.number, self.sent = self.number + 1, self.sent + 1
        level = (str(price or self.number), str(self.number if size is None else size))
        self.truth.update([level])
        return s.delta(self.number, [level], [], self.sent, PAIR)

    def send(self, *messages, time=NOW):
        """Returns the status of each snapshot that was asked for."""
        frames = [replace(s.pushed(message, time=time), tag=self.tag) for message in messages]
        effects = [effect for frame in frames for effect in self.pipeline.feed(frame)]
        return [effect.status for effect in effects if isinstance(effect, Resync)]

    @property
    def book(self):
        return self.pipeline.hub.market(SPOT).book

    @property
    def right(self):
        true = {Decimal(price): Decimal(size) for price, size in self.truth.items() if size != "0"}
        return self.book.health.live and dict(self.book.bids) == true


@pytest.fixture
def feed():
    feed = Feed()
    assert feed.send(feed.snapshot(), feed.delta(), feed.snapshot(), feed.delta(), feed.delta()) == []
    return feed


def test_a_gap_is_stale_until_a_snapshot(feed):
    feed.delta()
    assert feed.send(feed.delta(), feed.delta()) == [Status.STALE]
    assert feed.book.health.cause == "1 book update was missed"
    assert feed.send(feed.snapshot(), feed.delta()) == []
    assert feed.right


def test_a_loss_just_after_a_later_snapshot_is_seen(feed):
    snapshot, _lost = feed.snapshot(), feed.delta()
    assert feed.send(snapshot, feed.delta()) == [Status.UNVERIFIED]


def test_the_counter_still_vouches_after_an_unreadable_frame(feed):
    assert feed.send({"topic": "diffDepth", "data": 7}, feed.delta()) == [Status.STALE]
    snapshot, _lost = feed.snapshot(), feed.delta()
    assert feed.send(snapshot, feed.delta()) == [Status.UNVERIFIED]


def test_a_venue_that_has_counted_through_a_snapshot_is_never_taken_on_trust(feed):
    feed.send(feed.snapshot(), feed.delta())
    asked = []
    for _ in range(4):
        snapshot, _lost = feed.snapshot(), feed.delta()
        asked += feed.send(snapshot, feed.delta())
    assert asked + feed.send(feed.delta(), time=NOW + 5) == [Status.UNVERIFIED] * 3 + [Status.LIVE]


def watched(tag=CONFIRMS):
    feed = Feed(tag)
    feed.pipeline.feed(Frame(NOW, s.MARKET, "event", event=Watching({SPOT: everything()})))
    feed.send(feed.snapshot())
    return feed


def test_the_first_deltas_wait_for_a_second_snapshot_without_leaving_live():
    feed = watched()
    assert feed.send(feed.delta(), feed.delta()) == [Status.LIVE]
    assert feed.book.health.live and len(feed.book.bids) == 0
    assert feed.send(feed.snapshot(), feed.delta(), feed.delta(), time=NOW + 0.3) == []
    assert feed.send(feed.delta(), time=NOW + 50) == []
    assert feed.right


def test_without_a_second_snapshot_the_book_moves_on_as_unverified():
    feed = watched()
    feed.send(feed.delta(), feed.delta())
    assert feed.send(feed.delta(), feed.delta(), time=NOW + 2) == [Status.UNVERIFIED]
    assert feed.book.health.status is Status.UNVERIFIED and len(feed.book.bids) == 4


@pytest.mark.parametrize("jump", [-50, 50])
def test_a_venue_that_starts_anywhere_after_a_snapshot_stays_live_and_is_checked_twice(jump):
    feed = watched()
    asked = feed.send(feed.delta(7))
    for _ in range(5):
        feed.number += jump
        asked += feed.send(feed.snapshot(), feed.delta(7)) + feed.send(feed.delta(8), time=NOW + 5)
        assert feed.right
    assert asked == [Status.LIVE] * 3


def test_what_one_connection_showed_of_the_counter_holds_for_the_next(feed):
    feed.tag = CONFIRMS
    feed.pipeline.feed(Frame(NOW, s.MARKET, "event", event=Disconnected()))
    feed.send(feed.snapshot(), feed.delta())
    snapshot, _lost = feed.snapshot(), feed.delta()
    assert feed.send(snapshot, feed.delta()) == [Status.UNVERIFIED]


@pytest.mark.parametrize("deltas_come_again", [True, False])
def test_a_cached_snapshot_loses_no_delta(deltas_come_again):
    feed = Feed(CONFIRMS)
    script = [feed.snapshot(), *(feed.delta(n % 7 + 1) for n in range(50))]
    assert feed.send(*script) == [Status.LIVE]
    for _ in range(3):
        assert feed.send(*(script if deltas_come_again else script[:1])) == []
        assert feed.right


def test_any_frame_ends_a_hold_that_is_overdue():
    feed = watched()
    feed.send(feed.delta())
    assert feed.send({"pong": MS}, time=NOW + 0.5) == []
    assert feed.send({"pong": MS}, time=NOW + 1) == [Status.UNVERIFIED]
    assert len(feed.book.bids) == 1


def test_traffic_that_no_client_of_ours_recorded_is_never_held():
    feed = watched(tag="")
    assert feed.send(feed.delta(), feed.delta()) == []
    assert feed.right


def test_a_repeat_changes_nothing(feed):
    first = feed.delta(5)
    assert feed.send(first, first, feed.delta(5), first) == []
    assert feed.right


def test_a_used_number_with_new_content_is_a_break(feed):
    feed.number -= 1
    assert feed.send(feed.delta(5)) == [Status.STALE]


def test_a_delta_from_before_the_snapshot_is_dropped(feed):
    late = feed.delta(5)
    assert feed.send(feed.delta(5), feed.snapshot(), late, feed.delta()) == [Status.STALE]
    assert feed.right


def test_a_snapshot_that_a_delta_overtook_is_not_trusted(feed):
    late = feed.snapshot()
    assert feed.send(feed.delta(), late) == [Status.UNVERIFIED]


@pytest.mark.parametrize("unset", [lambda item: item.update(o=0), lambda item: item.pop("o")])
def test_deltas_without_a_counter_apply_unchecked(feed, unset):
    for _ in range(3):
        unset((delta := feed.delta())["data"][0])
        assert feed.send(delta) == []
    assert feed.right


STEPS = st.tuples(
    st.sampled_from(["send"] * 4 + ["drop", "repeat", "hold", "snapshot"]), st.integers(1, 5), st.booleans()
)


@given(st.lists(STEPS, max_size=40))
def test_a_live_book_is_true_whenever_the_newest_delta_has_come(steps):
    feed = Feed()
    feed.send(feed.snapshot(), feed.delta(), feed.snapshot(), feed.delta())
    held = []
    for step, price, removes in steps:
        if step == "snapshot":
            # The few doubts that a venue is allowed are given back by one clean snapshot.
            feed.send(feed.snapshot(), feed.delta(), feed.snapshot(), feed.delta())
            assert feed.right
            feed.send(feed.snapshot())
            continue
        delta = feed.delta(price, 0 if removes else None)
        if step == "hold":
            held.append(delta)
        elif step != "drop":
            for message in [delta] * (2 if step == "repeat" else 1) + held:
                feed.send(message)
                assert feed.right or not feed.book.health.live
            held = []
