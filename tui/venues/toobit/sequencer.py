"""Checks one book's deltas by their counter, `o`.

A snapshot carries no counter, so by itself it cannot show a loss before its first delta. But the counter runs on
through a repeated subscription, and the last one heard before a snapshot vouches for the first one after it.
Nothing vouches for a subscription's very first delta. It is held back, so that the book stays a true one, and a second
snapshot is asked for. Any first value is valid, so a jump across a snapshot costs a book its status only once the
venue has been seen to count through one.
"""

from collections import deque
from dataclasses import dataclass, replace

from tui.model.events import BookDelta, BookSnapshot, Event, Resync
from tui.model.status import Status

HOLD_SECONDS = 1.0
"""After this long without the second snapshot, the held deltas are applied and the book reads `unverified`."""
CONFIRM_AFTER = 5.0
"""A jump that was not doubted is checked by a snapshot after this many seconds."""
CONFIRMING = "confirming the snapshot"
HOLDING = "holding the first deltas until a second snapshot comes"
OVERDUE = "waiting for a second snapshot"
_MOST_HELD = 1000
_KNOWN_DELTAS = 32
_DOUBTS_AT_FIRST = 2
_DOUBTS_ONCE_VOUCHED = 3


@dataclass
class Habits:
    """What the venue has shown of itself, on any book and any connection."""

    counts_through_snapshots: bool = False


class Sequencer:
    def __init__(self, market: str, habits: Habits, can_ask: bool) -> None:
        """`can_ask` is false for traffic that our own client did not record, where no second snapshot will come."""
        self._market = market
        self._habits = habits
        self._can_ask = can_ask
        self._held: list[Event] = []
        self._held_since = 0.0
        self._last: int | None = None
        self._in_step = False
        self._awaits_first = False
        self._confirm_at: float | None = None
        self._snapshot: BookSnapshot | None = None
        self._since: list[BookDelta] | None = None
        """Every delta since the snapshot, while they are few and none is in doubt."""
        self._can_vouch = False
        self._recent: deque[BookDelta] = deque(maxlen=_KNOWN_DELTAS)
        self._doubts_left = _DOUBTS_ONCE_VOUCHED if habits.counts_through_snapshots else _DOUBTS_AT_FIRST
        """A venue may start from any counter after a snapshot. One that always does is soon believed."""

    def on_snapshot(self, snapshot: BookSnapshot) -> list[Event]:
        missing = self._since if self._is_cached(snapshot) else None
        if self._held or missing:
            # It brings what was held back, so a difference does not mean a dead stream.
            snapshot, self._held = replace(snapshot, streamed=True), []
        self._in_step = self._awaits_first = True
        self._confirm_at = None
        if missing:
            self._can_vouch = False
            return [snapshot, *(replace(delta, time=None) for delta in missing)]
        overtaken = any(_is_before(snapshot.time, delta.time) for delta in self._recent)
        self._snapshot, self._since, self._can_vouch = snapshot, [], not overtaken
        self._recent.clear()
        return [snapshot, *(self._doubt("the snapshot was older than the stream") if overtaken else ())]

    def _is_cached(self, snapshot: BookSnapshot) -> bool:
        """The last snapshot again, which cannot contain the deltas since."""
        last = self._snapshot
        if last is None or not self._in_step or not (self._held or snapshot.time == last.time):
            return False
        return (snapshot.bids, snapshot.asks) == (last.bids, last.asks)

    def release_overdue(self, now: float) -> list[Event]:
        return self._release() if self._held and abs(now - self._held_since) >= HOLD_SECONDS else []

    def _release(self) -> list[Event]:
        held, self._held = self._held, []
        return held

    def lose_step(self) -> None:
        """Deltas now wait for a snapshot. Their counter is still followed, to vouch for it."""
        self._in_step = False

    def on_delta(self, delta: BookDelta, now: float) -> list[Event]:
        was_holding, found = bool(self._held), self._follow(delta, now)
        if not self._held:
            return found
        self._held += found
        if self._in_step and now - self._held_since <= HOLD_SECONDS and len(self._held) < _MOST_HELD:
            asking = [] if was_holding else [Resync(self._market, HOLDING, Status.LIVE)]
            return [BookDelta(self._market, (), (), time=delta.time), *asking]
        return self._release()

    def _follow(self, delta: BookDelta, now: float) -> list[Event]:
        number, last = delta.sequence, self._last
        if number is None:
            self._since = None
            return [delta] if self._in_step else []
        if not self._in_step:
            self._note(delta, max(number, last or 0))
            return []
        if last is not None and number <= last and self._is_in_book(delta):
            return [BookDelta(self._market, (), ())]
        if self._awaits_first:
            return self._on_first(delta, number, now)
        if last is not None and number != last + 1:
            self._in_step = False
            self._note(delta, max(number, last))
            return [Resync(self._market, _break_in_words(number - last - 1))]
        self._note(delta, number)
        if self._confirm_at is not None and now >= self._confirm_at:
            self._confirm_at = None
            return [delta, Resync(self._market, CONFIRMING, Status.LIVE)]
        return [delta]

    def _on_first(self, delta: BookDelta, number: int, now: float) -> list[Event]:
        last, self._awaits_first = self._last, False
        self._note(delta, number)
        if last is None:
            if self._can_ask:
                self._held = [Resync(self._market, OVERDUE, Status.UNVERIFIED)]
                self._held_since = now
            return [delta]
        # Assumed: the counter runs on through a repeated subscription. Where it does not, this costs a snapshot.
        if number == last + 1:
            if self._can_vouch:
                self._habits.counts_through_snapshots, self._doubts_left = True, _DOUBTS_ONCE_VOUCHED
        elif self._habits.counts_through_snapshots:
            self._confirm_at = now + CONFIRM_AFTER
            return [delta, *self._doubt("the update counter jumped across a snapshot")]
        elif self._doubts_left:
            self._confirm_at, self._doubts_left = now + CONFIRM_AFTER, self._doubts_left - 1
        return [delta]

    def _is_in_book(self, delta: BookDelta) -> bool:
        """Of a delta whose number has passed: it was sent before the snapshot, or is a copy of one applied since."""
        if self._snapshot and _is_before(delta.time, self._snapshot.time):
            return True
        known = self._since or self._recent
        return any((old.sequence, old.bids, old.asks) == (delta.sequence, delta.bids, delta.asks) for old in known)

    def _note(self, delta: BookDelta, last: int) -> None:
        self._last = last
        self._recent.append(delta)
        if self._since is not None:
            self._since.append(delta)
            if len(self._since) > _MOST_HELD:
                self._since = None

    def _doubt(self, reason: str) -> list[Event]:
        self._since = None
        if not self._doubts_left:
            return []
        self._doubts_left -= 1
        return [Resync(self._market, reason, Status.UNVERIFIED)]


def _is_before(first: float | None, second: float | None) -> bool:
    return first is not None and second is not None and first < second


def _break_in_words(missed: int) -> str:
    if missed < 0:
        return "a book update came out of order"
    return f"{missed} book update{'s were' if missed > 1 else ' was'} missed"
