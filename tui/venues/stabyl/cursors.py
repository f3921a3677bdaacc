"""Where each topic's stream has got to. It outlives a connection, so that the next one can resume."""

from collections.abc import Iterable
from typing import Any

from tui.model.frame import Frame
from tui.venues.stabyl.wire import Envelope

ANSWERED = "answered"
"""Signal: a `subscribe` was acknowledged."""
RESET = "reset"
"""Signal: the server could not resume."""
MISSED = "missed"
"""Signal: messages may have been lost, so whatever REST can tell is worth loading again."""

_MOST_TOPICS = 100


class Cursors:
    def __init__(self) -> None:
        self.epoch: str | None = None
        self._seqs: dict[str, int] = {}

    def forget(self) -> None:
        self._seqs.clear()

    def enter(self, epoch: str | None) -> bool:
        """Returns whether an earlier epoch has ended."""
        if epoch is None or epoch == self.epoch:
            return False
        ended, self.epoch = self.epoch, epoch
        self.forget()
        return ended is not None

    def advance(self, topic: str, seq: int | None) -> int | None:
        """Returns how far the topic's `seq` moved, if that is known. One is the next message."""
        last = self._seqs.get(topic)
        if seq is None or (last is None and len(self._seqs) >= _MOST_TOPICS):
            return None
        self._seqs[topic] = seq if last is None else max(seq, last)
        return None if last is None else seq - last

    def resume(self, topics: Iterable[str]) -> dict[str, Any]:
        """What a `subscribe` adds to ask for the messages that it missed."""
        seqs = {topic: self._seqs[topic] for topic in topics if topic in self._seqs}
        return {"resume": {"epoch": self.epoch, "seq": seqs}} if seqs and self.epoch else {}


def resuming_tag(venue_time: float) -> str:
    """A replayed message carries no mark, so a socket that resumes is tagged with the time at which it opened."""
    return str(int(venue_time))


def is_replayed(frame: Frame, envelope: Envelope) -> bool:
    return bool(frame.tag) and envelope.ts is not None and envelope.ts < int(frame.tag)
