"""Checks one book's deltas by their counter, `o`.

A snapshot carries no counter, so by itself it cannot show a loss before its first delta. But the counter runs on
through a repeated subscription, and the last one heard before a snapshot vouches for the first one after it.
Nothing vouches for a subscription's very first delta. It is held back, so that the book stays a true one, and a second
snapshot is asked for at once.
"""

from collections import deque
from dataclasses import replace

from tui.model.events import BookDelta, BookSnapshot, Event, Resync
from tui.model.status import Status

HOLD_SECONDS = 1.0
"""After this long without the second snapshot, the held deltas are applied and the book reads `unverified`."""
CONFIRM_AFTER = 5.0
"""When the doubts have run out, a jump is checked by a snapshot after this many seconds."""
_MOST_HELD = 1000
_KNOWN_DELTAS = 32
_DOUBTS_AT_FIRST = 2
_DOUBTS_ONCE_VOUCHED = 3


class Sequencer:
    def __init__(self, market: str, can_ask: bool) -> None:
        """`can_ask` is false for a bare capture, where no second snapshot will come."""
        self._market = market
        self._can_ask = can_ask
        self._held: list[Event] = []
        self._held_since = 0.0
        self._last: int | None = None
        self._in_step = False
        self._awaits_first = False
        self._confirm_at: float | None = None
        self._snapshot_sent: float | None = None
        self._overtaken = False
        self._has_vouched = False
        self._recent: deque[BookDelta] = deque(maxlen=_KNOWN_DELTAS)
        self._doubts_left = _DOUBTS_AT_FIRST
        """A venue may start from any counter after a snapshot. One that always does is soon believed."""

    def on_snapshot(self, snapshot: BookSnapshot) -> list[Event]:
        if self._held:
            # It brings what was held back, so a difference does not mean a dead stream.
            snapshot, self._held = replace(snapshot, streamed=True), []
        self._in_step = self._awaits_first = True
        self._confirm_at = None
        self._snapshot_sent = snapshot.time
        self._overtaken = any(_is_before(snapshot.time, delta.time) for delta in self._recent)
        self._recent.clear()
        return [snapshot, *(self._doubt("the snapshot was older than the stream") if self._overtaken else ())]

    def lose_step(self) -> None:
        """Deltas now wait for a snapshot. Their counter is still followed, to vouch for it."""
        self._in_step = False

    def on_delta(self, delta: BookDelta, now: float) -> list[Event]:
        was_holding, found = bool(self._held), self._follow(delta, now)
        if not self._held:
            return found
        self._held += found
        if self._in_step and now - self._held_since <= HOLD_SECONDS and len(self._held) < _MOST_HELD:
            return [BookDelta(self._market, (), (), time=delta.time), *([] if was_holding else [self._confirm()])]
        held, self._held = self._held, []
        return held

    def _confirm(self) -> Resync:
        return Resync(self._market, "confirming the snapshot", Status.LIVE)

    def _follow(self, delta: BookDelta, now: float) -> list[Event]:
        number, last = delta.sequence, self._last
        if number is None:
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
            return [delta, self._confirm()]
        return [delta]

    def _on_first(self, delta: BookDelta, number: int, now: float) -> list[Event]:
        last, self._awaits_first = self._last, False
        self._note(delta, number)
        if last is None:
            if self._can_ask:
                self._held = [Resync(self._market, "waiting for a second snapshot", Status.UNVERIFIED)]
                self._held_since = now
            return [delta]
        # Assumed: the counter runs on through a repeated subscription. Where it does not, this costs a snapshot.
        if number != last + 1:
            self._confirm_at = now + CONFIRM_AFTER if self._has_vouched else None
            return [delta, *self._doubt("the update counter jumped across a snapshot")]
        if not self._overtaken:
            self._has_vouched, self._doubts_left = True, _DOUBTS_ONCE_VOUCHED
        return [delta]

    def _is_in_book(self, delta: BookDelta) -> bool:
        """Of a delta whose number has passed: it was sent before the snapshot, or is a copy of one applied since."""
        if _is_before(delta.time, self._snapshot_sent):
            return True
        return any(
            (old.sequence, old.bids, old.asks) == (delta.sequence, delta.bids, delta.asks) for old in self._recent
        )

    def _note(self, delta: BookDelta, last: int) -> None:
        self._last = last
        self._recent.append(delta)

    def _doubt(self, reason: str) -> list[Event]:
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
