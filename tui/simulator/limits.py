"""A venue's rate limits, and the record of how clients kept to them."""

import math
from collections import deque
from collections.abc import Callable

from tui.simulator.calls import Call

# Other requests may already be on their way when a client is told to wait.
IN_FLIGHT_SECONDS = 0.1


class OverLimit(Exception):
    def __init__(self, seconds: float, banned: bool = False) -> None:
        super().__init__(seconds, banned)
        self.seconds = math.ceil(seconds)
        self.banned = banned  # the client carried on after being told to wait


class RequestLimit:
    """So much weight in each window of the clock."""

    def __init__(self, now: Callable[[], float], weight: int, seconds: int, ban_seconds: int) -> None:
        self.weight, self.seconds = weight, seconds
        self.peak_usage = 0.0
        self.breaches: list[str] = []
        self._now = now
        self._ban_seconds = ban_seconds
        self._window = self._used = 0
        self._told_at = self._wait_until = 0.0
        self._told: Call | None = None
        self._banned = False

    @property
    def used(self) -> int:
        return self._used if self._window == self._now() // self.seconds else 0

    def breach(self, what: str) -> None:
        self.breaches.append(what)
        del self.breaches[:-1000]

    def spend(self, call: Call, weight: int = 1) -> None:
        """Raises OverLimit when the request is one too many."""
        now = self._now()
        self._used, self._window = self.used + weight, int(now // self.seconds)
        self.peak_usage = max(self.peak_usage, self._used / self.weight)
        if self._used > self.weight:
            self.breach(f"{call.path}: weight {self._used} of {self.weight} in {self.seconds} s")
            refusal = OverLimit(self.seconds - now % self.seconds)
            self.tell_to_wait(call, refusal.seconds)
            raise refusal

    def tell_to_wait(self, call: Call, seconds: float) -> None:
        if (now := self._now()) >= self._wait_until:
            self._told, self._told_at, self._banned = call, now, False
        self._wait_until = max(self._wait_until, now + seconds)

    def check_wait(self, call: Call) -> None:
        """Raises OverLimit when the client was told to wait and has not."""
        now, told = self._now(), self._told
        # A millisecond is the venues' resolution, and more than a float's error.
        if told is None or now >= self._wait_until - 0.001:
            return
        retried = (call.path, call.query) == (told.path, told.query)
        if retried or now - self._told_at > IN_FLIGHT_SECONDS:
            self.breach(f"{call.path}: sent {self._wait_until - now:.1f} s before the end of a Retry-After wait")
            if self._ban_seconds and not self._banned:
                self._banned, self._wait_until = True, max(self._wait_until, now + self._ban_seconds)
        raise OverLimit(self._wait_until - now, self._banned)


class SlidingLimit:
    """At most `count` events in any span of `seconds`."""

    def __init__(self, count: int, seconds: float) -> None:
        self._seconds = seconds
        self._times: deque[float] = deque(maxlen=count)

    def allows(self, now: float) -> bool:
        full = len(self._times) == self._times.maxlen and now - self._times[0] < self._seconds - 0.001
        self._times.append(now)
        return not full
