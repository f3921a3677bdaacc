"""Reads ahead of the player, once: for the checkpoints, the recording's length, its markets, outages and fills."""

import math
import time
from pathlib import Path
from typing import TypeVar

from tui.model import events
from tui.model.events import Event
from tui.model.status import Status
from tui.recording.checkpoints import Checkpoints
from tui.recording.playback import Playback

Mark = TypeVar("Mark")

MOST_MARKS = 20_000
"""Of outages, and of fills. Past it, every other one is dropped."""
_DOWN = (Status.STALE, Status.OFFLINE)
_TRUST_CHANGES = (events.LinkChanged, events.Disconnected, events.Resync, events.BookSnapshot, events.BookUnavailable)
_LINES_TO_FIND_A_BOOK = 2000


class Survey:
    def __init__(self, path: Path) -> None:
        self.playback = Playback(path)
        self.checkpoints = Checkpoints(self.playback)
        self.markets: dict[str, None] = {}
        """In order of appearance."""
        self.books: dict[str, float] = {}
        """The markets whose book is recorded, each with when it is first followed."""
        self.fills: list[tuple[float, str]] = []
        """When each of the user's own fills became known, and its market."""
        self.outages: list[tuple[float, float]] = []
        """From and to. One that has not ended runs to infinity."""
        self._start: float | None = None
        while not self.done and not self.books and self._line < _LINES_TO_FIND_A_BOOK:
            self._step()

    @property
    def done(self) -> bool:
        return self.playback.ended

    @property
    def progress(self) -> float:
        return 1.0 if self.done else self.playback.reader.lines.progress

    @property
    def start(self) -> float:
        return self._start or 0.0

    @property
    def end(self) -> float:
        """As far as it has read."""
        return self.playback.tally.time or self.start

    @property
    def first_market(self) -> str | None:
        return next(iter(self.books or self.markets), None)

    def has_passed(self, moment: float) -> bool:
        return self.done or self.playback.due > moment

    def work(self, budget: float) -> None:
        deadline = time.perf_counter() + budget
        while not self.done and time.perf_counter() < deadline:
            self._step()

    def close(self) -> None:
        self.playback.close()
        self.checkpoints.close()

    @property
    def _line(self) -> int:
        return self.playback.reader.lines.place.number

    def _step(self) -> None:
        effects = self.playback.step()
        if self._start is None:
            self._start = self.playback.tally.time
        for event in effects:
            if not isinstance(event, events.BookDelta):
                self._note(event)
        self.checkpoints.offer(self.playback)

    def _note(self, event: Event) -> None:
        match event:
            case events.Watching(wants):
                for key, want in wants.items():
                    self._note_market(key, want.book)
            case events.MarketEvent(key):
                self._note_market(key, isinstance(event, events.BookSnapshot))
            case events.FillsUpdate(fills, history):
                for key in dict.fromkeys(fill.market for fill in fills if not history or fill.time >= self.start):
                    self.fills.append((self.end, key))
                self.fills = _thinned(self.fills)
            case events.OrdersUpdate(rows) | events.PositionsUpdate(rows) if not self.markets:
                for row in rows:
                    self._note_market(row.market, False)
        if isinstance(event, (*_TRUST_CHANGES, events.Watching)):
            self._note_trust()

    def _note_market(self, key: str, book: bool) -> None:
        self.markets[key] = None
        if book:
            self.books.setdefault(key, self.end)

    def _note_trust(self) -> None:
        stores = self.playback.hub.stores
        healths = [link.health for link in stores.links.values() if link.configured]
        healths += [store.book.health for store in stores.markets.values()]
        down = any(health.status in _DOWN or health.retry_at is not None for health in healths)
        was_down = bool(self.outages) and self.outages[-1][1] == math.inf
        if down and not was_down:
            self.outages = _thinned(self.outages)
            self.outages.append((self.end, math.inf))
        elif was_down and not down:
            self.outages[-1] = (self.outages[-1][0], self.end)


def _thinned(marks: list[Mark]) -> list[Mark]:
    return marks[::2] if len(marks) > MOST_MARKS else marks
