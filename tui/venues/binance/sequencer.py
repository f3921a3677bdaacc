"""Lines up one symbol's diffs with its snapshots."""

from collections import deque

from tui.model.events import BookDelta, BookSnapshot, Event, Resync
from tui.model.status import Status

KEPT_DIFFS = 300
"""Thirty seconds of diffs: a snapshot older than that is refused and fetched again."""


class Sequencer:
    """Recent diffs are always kept, so a snapshot can be lined up at any time without blanking the book."""

    def __init__(self, market: str) -> None:
        self._market = market
        self._applied: int | None = None
        self._highest = -1
        self._recent: deque[tuple[int, int, BookDelta]] = deque(maxlen=KEPT_DIFFS)

    def on_diff(self, first: int, last: int, delta: BookDelta) -> list[Event]:
        self._recent.append((first, last, delta))
        if newest := last > self._highest:
            self._highest = last
        if self._applied is None:
            return []
        if last <= self._applied:
            # Its time still counts, unless it is a repeat: a stream that stays behind each fresh snapshot is late.
            return [BookDelta(self._market, (), (), time=delta.time if newest else None)]
        if first > self._applied + 1:
            missed, self._applied = first - self._applied - 1, None
            return [Resync(self._market, f"{missed} book update{'s were' if missed > 1 else ' was'} missed")]
        self._applied = last
        return [delta]

    def on_snapshot(self, snapshot: BookSnapshot, applied: int) -> list[Event]:
        events: list[Event] = [snapshot]
        for first, last, delta in sorted(self._recent, key=lambda diff: diff[0]):
            if last <= applied:
                continue
            if first > applied + 1:
                status = Status.STALE if self._applied is None else Status.LIVE
                return [Resync(self._market, "the snapshot was older than the stream", status)]
            # Without its time: it was kept waiting here, which is no lag of the venue's.
            events.append(BookDelta(self._market, delta.bids, delta.asks, last))
            applied = last
        self._applied = applied
        return events
