"""One pass through a recording, by way of the same pipeline as live data. It has no clock of its own."""

import gc
import math
import pickle
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from tui.model import events
from tui.model.events import Event, Source
from tui.model.frame import Frame
from tui.model.status import LIVE, Health, Status
from tui.recording.lines import Inflater
from tui.recording.reader import Entry, Reader
from tui.stores.hub import Hub
from tui.venues import VENUES
from tui.workers.pipeline import Pipeline

_LISTED_PROBLEMS = 10


@dataclass
class Problems:
    count: int = 0
    first: list[str] = field(default_factory=list)

    def add(self, number: int, text: str) -> None:
        self.count += 1
        if len(self.first) < _LISTED_PROBLEMS:
            self.first.append(f"line {number}: {text}")


@dataclass
class Tally:
    time: float | None = None
    """The latest time so far. It never goes back, even where the recorder's clock did."""
    bad_lines: Problems = field(default_factory=Problems)
    undecoded: Problems = field(default_factory=Problems)


class Playback:
    def __init__(self, path: Path) -> None:
        self.reader = Reader(path)
        self.pipeline = Pipeline(self.reader.header.options)
        self.tally = Tally()

    @property
    def hub(self) -> Hub:
        return self.pipeline.hub

    @property
    def ended(self) -> bool:
        return self.reader.cursor.next is None

    @property
    def due(self) -> float:
        """The time of the next line. A bad one is due at once."""
        entry = self.reader.cursor.next
        return math.inf if entry is None else entry.frame.time if entry.frame else -math.inf

    def close(self) -> None:
        self.reader.lines.close()

    def step(self) -> list[Event]:
        """Plays one line, and returns what took effect."""
        if (entry := self.reader.cursor.next) is None:
            return []
        effects = self._play(entry, entry.frame) if entry.frame else self._skip(entry)
        self.reader.advance()
        return effects

    def play_to(self, moment: float, budget: float = math.inf) -> bool:
        """Plays all that is due by `moment`. Returns False if `budget` seconds of work were not enough."""
        deadline = time.perf_counter() + budget
        while not self.ended and self.due <= moment:
            self.step()
            if time.perf_counter() > deadline:
                return False
        return True

    def save(self) -> tuple[bytes, Inflater]:
        reader = self.reader
        state = (self.hub.stores, self.pipeline.decoders, self.tally, reader.cursor, reader.lines.place)
        with _collector_paused():
            return pickle.dumps(state, pickle.HIGHEST_PROTOCOL), reader.lines.copy_inflater()

    def restore(self, saved: bytes, inflater: Inflater) -> None:
        """`saved` must come from `save` in this same process, never from a user's file."""
        with _collector_paused():
            self.hub.stores, self.pipeline.decoders, self.tally, self.reader.cursor, place = pickle.loads(saved)
        self.reader.lines.go_to(place, inflater)

    def _play(self, entry: Entry, frame: Frame) -> list[Event]:
        tally = self.tally
        if tally.time is None or frame.time > tally.time:
            tally.time = frame.time
        if entry.role_is_guessed and self._is_account_traffic(frame):
            frame = replace(frame, source=Source(frame.source.venue, "account"))
        if frame.event is None and not self.hub.link(frame.source).started:
            # A bare capture does not tell of its connection, but traffic shows that there was one.
            self._report(frame.source, events.LinkChanged(LIVE))
        effects = self.pipeline.feed(frame)
        if effects and isinstance(effects[0], events.Malformed):
            tally.undecoded.add(entry.number, effects[0].reason)
        return effects

    def _is_account_traffic(self, frame: Frame) -> bool:
        """A throwaway account decoder is the judge."""
        source = Source(frame.source.venue, "account")
        try:
            model = self.pipeline.decoder(source)
            judge = VENUES[source.venue].decoder("account")(model.listing, model.options)
            found = judge.on_socket(frame) if frame.kind == "ws" else judge.on_reply(frame)
        except Exception:  # Then the market decoder has its turn, and reports the frame if it fails too.
            return False
        return any(isinstance(event, events.AccountEvent) for event in found)

    def _skip(self, entry: Entry) -> list[Event]:
        """The line may have been any book's update, or a fill, so nothing stays `live` until it is loaded afresh."""
        self.tally.bad_lines.add(entry.number, entry.problem)
        cause, stores = f"line {entry.number} of the recording is unreadable", self.hub.stores
        effects: list[Event] = []
        for source, link in list(stores.links.items()):
            if source.role == "account" and link.health.live:
                effects += self._report(source, events.LinkChanged(Health(Status.UNVERIFIED, cause)))
            for key in [key for key, store in stores.markets.items() if store.link is link and store.book.health.live]:
                effects += self._report(source, events.Resync(key, cause, Status.UNVERIFIED))
        return effects

    def _report(self, source: Source, event: Event) -> list[Event]:
        return self.pipeline.feed(Frame(self.tally.time or 0.0, source, "event", event=event))


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Pickling makes so many objects that it would start again and again, and none of them is garbage."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def recorded_accounts(hub: Hub) -> list[str]:
    """The venues whose account traffic has been played so far."""
    links = hub.stores.links.items()
    return [source.venue for source, link in links if source.role == "account" and link.started and link.configured]
