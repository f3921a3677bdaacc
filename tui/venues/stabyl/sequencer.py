"""Lines up one pair's delta batches with its snapshots.

There are two counters, and either may skip by design. The envelope's `seq` shows that no message is missing.
The `sequence` of a snapshot or an update shows which is the newer. They are never compared with each other.
"""

from collections import deque
from dataclasses import dataclass

from tui.model.events import BookDelta, BookSnapshot, Event, Resync, Signal
from tui.model.status import Status
from tui.venues.stabyl.wire import Update

OUT_OF_STEP = "out of step"
"""Signal: a snapshot could not be lined up with the stream. One from the socket itself can."""

KEPT_BATCHES = 500
CATCH_UP_SECONDS = 0.8
"""How long the stream may go on sending nothing newer than the book."""


@dataclass(slots=True)
class Batch:
    seq: int
    updates: list[Update]
    """Oldest first."""


class Sequencer:
    def __init__(self, market: str) -> None:
        self._market = market
        self._recent: deque[Batch] = deque(maxlen=KEPT_BATCHES)
        self._seq: int | None = None
        self._baseline: int | None = None
        """The `sequence` of the snapshot that the book was built on."""
        self._applied = 0
        self._doubted = False
        self._behind_since: float | None = None

    @property
    def loaded(self) -> bool:
        return self._baseline is not None

    def on_batch(self, batch: Batch, sent: float | None, now: float) -> list[Event]:
        if self._seq is not None and batch.seq <= self._seq:
            if not (self.loaded and batch.updates and batch.updates[0]["sequence"] > self._applied):
                self._recent.append(batch)
                return []
            self._recent.clear()  # New updates under an old `seq`: the counter has started again.
        follows, self._seq = batch.seq - 1 == self._seq, batch.seq
        self._recent.append(batch)
        if self._baseline is None:
            return []
        untouched = self._applied == self._baseline
        updates = self._unseen(batch, self._baseline, self._applied)
        if not updates:
            jump = [] if follows or (untouched and batch.updates) else [self._doubt()]
            return [*jump, *self._stand_still(batch, sent, now)]
        whole = follows or (untouched and batch.updates[0]["sequence"] <= self._baseline + 1)
        self._applied, self._behind_since = updates[-1]["sequence"], None
        delta = self._delta(updates, sent)
        return [delta] if whole else [self._doubt(), delta]

    def on_full_book(self, snapshot: BookSnapshot, sequence: int, seq: int) -> list[Event]:
        """A snapshot that is itself a message of the stream."""
        if self._seq is not None and seq <= self._seq:
            self._recent.append(Batch(seq, []))
            overtaken = self._baseline is not None and sequence <= self._applied and not self._doubted
            return [] if overtaken else self.on_snapshot(snapshot, sequence)
        self._seq = seq
        self._recent.clear()
        self._recent.append(Batch(seq, []))
        if self._applied != self._baseline:
            self._baseline = None  # The book was built from earlier messages, whatever their numbers.
        return self.on_snapshot(snapshot, sequence)

    def on_snapshot(self, snapshot: BookSnapshot, sequence: int) -> list[Event]:
        if self._baseline is not None and sequence < self._baseline:
            return self._refuse()
        events: list[Event] = [snapshot]
        applied, whole = sequence, True
        batches = {batch.seq: batch for batch in self._recent}
        for seq, batch in sorted(batches.items()):
            if updates := self._unseen(batch, sequence, applied):
                if whole and seq - 1 not in batches and batch.updates[0]["sequence"] > applied + 1:
                    whole = False
                    events.append(Resync(self._market, "book updates may have been missed", Status.UNVERIFIED))
                # Without its time: it was kept waiting here, which is no lag of the venue's.
                events.append(self._delta(updates, None))
                applied = updates[-1]["sequence"]
        if not whole and self.loaded and not self._doubted:
            return self._refuse()
        self._baseline, self._applied, self._doubted, self._behind_since = sequence, applied, not whole, None
        return events

    def _refuse(self) -> list[Event]:
        return [Resync(self._market, "the snapshot was older than the stream", Status.LIVE), Signal(OUT_OF_STEP)]

    def _doubt(self) -> Resync:
        self._doubted = True
        return Resync(self._market, "the book's sequence jumped", Status.UNVERIFIED)

    def _stand_still(self, batch: Batch, sent: float | None, now: float) -> list[Event]:
        """A snapshot may run a moment ahead of the stream. For longer, it would freeze the ladder."""
        # Assumed: REST and the socket number the book alike. This is the way out if they do not.
        if batch.updates and self._behind_since is None:
            self._behind_since = now
        if batch.updates and self._behind_since is not None and now - self._behind_since > CATCH_UP_SECONDS:
            self._baseline = self._behind_since = None
            self._recent = deque([batch], maxlen=KEPT_BATCHES)
            return [Resync(self._market, "the stream stayed behind the snapshot"), Signal(OUT_OF_STEP)]
        # Its time still counts: a stream that stays behind each fresh snapshot is late.
        return [] if sent is None else [BookDelta(self._market, (), (), time=sent)]

    @staticmethod
    def _unseen(batch: Batch, baseline: int, applied: int) -> list[Update]:
        """Updates may share a number, so the last one applied does not rule out its equals."""
        oldest = max(baseline + 1, applied)
        return [update for update in batch.updates if update["sequence"] >= oldest]

    def _delta(self, updates: list[Update], sent: float | None) -> BookDelta:
        bids = [(update["price"], update["quantity"]) for update in updates if update["side"] == "bid"]
        asks = [(update["price"], update["quantity"]) for update in updates if update["side"] == "ask"]
        return BookDelta(self._market, bids, asks, updates[-1]["sequence"], sent)
