"""Plays a recording on its own clock. To the terminal it is a source of data like the live engine."""

import asyncio
from bisect import bisect_right
from collections.abc import Callable
from contextlib import ExitStack, closing, suppress
from pathlib import Path

from tui.model import events
from tui.model.events import Event, Source
from tui.model.market import Wants
from tui.recording.playback import Playback
from tui.recording.survey import Survey
from tui.stores.hub import Hub

SPEEDS = (0.25, 0.5, 1.0, 2.0, 5.0, 10.0, 25.0, 50.0, 100.0)
_SLICE = 0.008
"""Seconds of work between two turns for the keys and the screen."""
_BREATH = 0.001
_SHORTEST_WAIT, _LONGEST_WAIT = 0.01, 0.25
_LONGEST_STEP = 2000


class Player(ExitStack):
    """Raises UserError for a file that cannot be played. Close it after use."""

    def __init__(self, path: Path, speed: float = 1.0) -> None:
        super().__init__()
        with ExitStack() as opened:
            self.survey = opened.enter_context(closing(Survey(path)))
            self.survey.playback.reader.raise_if_refused()
            # A seek is played out of sight, on the spare, so that it fires no notice and shows no half-way state.
            self._shown, self._spare = (opened.enter_context(closing(Playback(path))) for _ in range(2))
            self.push(opened.pop_all())
        self.hub = self._shown.hub
        self.simulated = self._shown.reader.header.simulated
        self.speed = speed
        self.paused = False
        self.target: float | None = None
        """Where a seek is heading."""
        self.jumps = 0
        """Counts the times that every store was swapped."""
        self.on_change: Callable[[], None] = lambda: None
        """Called when the clock, the controls or the survey moved."""
        self._clock = self.survey.start
        self._focus: str | None = None
        self._woken = asyncio.Event()

    @property
    def ended(self) -> bool:
        return self._shown.ended

    @property
    def cut(self) -> str:
        """At the end: why it came early, if it did."""
        return self._shown.reader.cursor.cut if self.ended else ""

    def now(self) -> float:
        return self._clock

    def watch(self, wants: Wants) -> None:
        """The recording decides what there is. The first market is the one that `step` follows."""
        self._focus = next(iter(wants), None)

    def watch_accounts(self, venues: list[str]) -> None:
        """The recording decides."""

    async def load_markets(self, venue: str) -> None:
        """The lists come as the recording plays."""

    def reconnect(self, source: Source) -> None:
        """There is no connection."""

    def set_paused(self, paused: bool) -> None:
        self.paused = paused
        self._changed()

    def change_speed(self, faster: bool) -> None:
        beyond = [speed for speed in SPEEDS if speed != self.speed and (speed > self.speed) == faster]
        self.speed = (min if faster else max)(beyond, default=self.speed)
        self._changed()

    def step(self) -> None:
        """Pauses, and plays up to the next change to the market on screen, an account or a connection."""
        if self.target is None:
            for _ in range(_LONGEST_STEP):
                if self.ended or any(map(self._is_seen, self._shown.step())):
                    break
            self._clock = max(self._clock, self._shown.tally.time or 0)
        self.set_paused(True)

    def seek(self, moment: float) -> None:
        self.target = max(moment, self.survey.start)
        self._changed()

    def skip(self, seconds: float) -> None:
        self.seek(self._heading + seconds)

    def next_fill(self) -> tuple[float, str] | None:
        """Among those that the survey has found so far."""
        fills = self.survey.fills
        index = bisect_right(fills, self._heading, key=lambda fill: fill[0])
        return fills[index] if index < len(fills) else None

    async def run(self) -> None:
        async with asyncio.TaskGroup() as group:
            group.create_task(self._survey())
            while True:
                self._woken.clear()
                if self.target is not None:
                    await self._seek(self.target)
                elif self.paused or self.ended:
                    await self._woken.wait()
                else:
                    await self._play()

    @property
    def _heading(self) -> float:
        heading = self._clock if self.target is None else self.target
        return min(heading, self.survey.end) if self.survey.done else heading

    def _changed(self) -> None:
        self._woken.set()
        self.on_change()

    def _is_seen(self, event: Event) -> bool:
        if isinstance(event, events.MarketEvent):
            return self._focus in (None, event.market)
        return isinstance(event, events.AccountEvent | events.LinkChanged | events.Disconnected)

    async def _survey(self) -> None:
        while not self.survey.done:
            await asyncio.sleep(_BREATH)
            if self.target is None:
                self.survey.work(_SLICE)
                self.on_change()

    async def _play(self) -> None:
        """Until a control is touched. If the machine cannot keep up, the clock waits for the data."""
        elapsed = asyncio.get_running_loop().time
        last = elapsed()
        while not self._woken.is_set() and not self.ended:
            before, last = last, elapsed()
            goal = self._clock + (last - before) * self.speed
            caught_up = self._shown.play_to(goal, _SLICE)
            self._clock = goal if caught_up and not self.ended else max(self._clock, self._shown.tally.time or 0)
            self.on_change()
            wait = min(max((self._shown.due - goal) / self.speed, _SHORTEST_WAIT), _LONGEST_WAIT)
            with suppress(TimeoutError):
                async with asyncio.timeout(wait if caught_up else _BREATH):
                    await self._woken.wait()

    async def _seek(self, moment: float) -> None:
        """Gives up as soon as another seek is asked for."""
        while not self.survey.has_passed(moment):
            self.survey.work(_SLICE)
            if await self._overtaken(moment):
                return
        self.survey.checkpoints.restore(self._spare, moment)
        while not self._spare.play_to(moment, 4 * _SLICE):
            if await self._overtaken(moment):
                return
        self._shown, self._spare = self._spare, self._shown
        self.hub.stores = self._shown.hub.stores
        self._shown.pipeline.hub, self._spare.pipeline.hub = self.hub, Hub(())
        self._clock = min(moment, self._shown.tally.time or self.survey.start) if self.ended else moment
        self.target = None
        self.jumps += 1
        self.on_change()

    async def _overtaken(self, moment: float) -> bool:
        self.on_change()
        await asyncio.sleep(_BREATH)
        return self.target != moment
