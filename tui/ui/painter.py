"""The one paint clock: at once after a quiet spell, at a capped rate otherwise, and idle while nothing changes."""

import asyncio
import contextvars
from collections.abc import Callable

from tui.model.times import Clock

_PAST_THE_SECOND = 0.005


class Painter:
    def __init__(self, paint: Callable[[], None], max_fps: int, now: Clock) -> None:
        self._paint = paint
        self._interval = 1 / max_fps
        self._now = now
        self._context: contextvars.Context | None = None
        self._due: asyncio.Handle | None = None
        self._tick_due: asyncio.Handle | None = None
        self._next_allowed = 0.0

    def start(self) -> None:
        self._context = contextvars.copy_context()
        self._tick()

    def stop(self) -> None:
        self._context = None
        for handle in (self._due, self._tick_due):
            if handle:
                handle.cancel()

    def wake(self, *_: object) -> None:
        """Data changed. Cheap enough to call for every event."""
        if self._due is None and self._context is not None:
            self._due = asyncio.get_running_loop().call_at(self._next_allowed, self._run, context=self._context)

    def hurry(self) -> None:
        """The user did something, which never waits for the frame rate."""
        if self._context is not None:
            if self._due:
                self._due.cancel()
            self._due = asyncio.get_running_loop().call_soon(self._run, context=self._context)

    def _run(self) -> None:
        """A quiet spell saves up one frame, so that a link's once-a-second report never delays the next event."""
        now = asyncio.get_running_loop().time()
        self._due = None
        self._next_allowed = min(max(self._next_allowed + self._interval, now), now + self._interval)
        self._paint()

    def _tick(self) -> None:
        """Moves clocks, ages and countdowns. It leaves the cap alone, so it never delays the next event's frame."""
        if self._due is None:
            self._paint()
        if self._context is not None:
            delay = max(0.2, 1 - self._now() % 1 + _PAST_THE_SECOND)
            self._tick_due = asyncio.get_running_loop().call_later(delay, self._tick, context=self._context)
