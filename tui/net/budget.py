"""A sliding-window allowance that serves the most urgent caller first and can be paused."""

import asyncio
from collections import deque
from collections.abc import Callable
from contextvars import ContextVar
from itertools import count

from tui.model.errors import RateLimited
from tui.net.rules import Limit

urgency: ContextVar[Callable[[], float]] = ContextVar("urgency", default=lambda: 0.5)
"""Of the running task; lower goes first. It is a function because the visible market changes during a wait."""

_RECHECK_SECONDS = 0.05


class Budget:
    def __init__(self, limit: Limit) -> None:
        self.limit = limit
        self._spent: deque[tuple[float, int]] = deque()
        self._waiting: dict[int, Callable[[], float]] = {}
        self._tickets = count()
        self._paused_until = float("-inf")
        self._pause_cause = ""

    @property
    def used(self) -> int:
        horizon = _now() - self.limit.seconds
        while self._spent and self._spent[0][0] <= horizon:
            self._spent.popleft()
        return sum(weight for _, weight in self._spent)

    @property
    def paused_for(self) -> float:
        return max(0.0, self._paused_until - _now())

    def pause(self, seconds: float, cause: str) -> None:
        if seconds > self.paused_for:
            self._paused_until, self._pause_cause = _now() + seconds, cause

    def check_pause(self) -> None:
        if wait := self.paused_for:
            raise RateLimited(self._pause_cause, retry_after=wait)

    async def spend(self, weight: int = 1) -> None:
        """Waits for room. During a pause it raises RateLimited instead, so that the caller can show a countdown."""
        ticket = next(self._tickets)
        self._waiting[ticket] = urgency.get()
        try:
            while True:
                self.check_pause()
                wait = self._wait_for(weight)
                if wait <= 0 and ticket == min(self._waiting, key=lambda other: (self._waiting[other](), other)):
                    self._spent.append((_now(), weight))
                    return
                await asyncio.sleep(max(wait, _RECHECK_SECONDS))
        finally:
            del self._waiting[ticket]

    def _wait_for(self, weight: int) -> float:
        excess = self.used + min(weight, self.limit.amount) - self.limit.amount
        for time, spent in self._spent if excess > 0 else ():
            excess -= spent
            if excess <= 0:
                return time + self.limit.seconds - _now()
        return 0.0


def _now() -> float:
    return asyncio.get_running_loop().time()
