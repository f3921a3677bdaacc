"""The venue's time, measured from its answers and carried forward on the monotonic clock."""

import asyncio
from contextlib import suppress
from email.utils import parsedate_to_datetime

from tui.model.times import Clock

_SAMPLE_LIFETIME = 600.0


class VenueClock:
    """A time that has reached us is already past, so the estimate is never fast: venues refuse fast signatures."""

    def __init__(self, wall: Clock) -> None:
        self._wall = wall
        self.ahead: float | None = None
        """Of the event loop's clock."""
        self._learnt = 0.0
        self._stated = False

    @property
    def known(self) -> bool:
        return self.ahead is not None

    @property
    def offset(self) -> float | None:
        """How far the venue's clock is ahead of the local one."""
        return self.now() - self._wall() if self.known else None

    def now(self) -> float:
        return self._wall() if self.ahead is None else asyncio.get_running_loop().time() + self.ahead

    def millis(self) -> int:
        return int(self.now() * 1000)

    def learn(self, venue_time: float) -> None:
        """A time that the venue states. It outranks `Date` headers, which may come from a CDN's clock."""
        if not self._stated:
            self.ahead, self._stated = None, True
        self._sample(venue_time)

    def learn_from_header(self, date: str | None) -> None:
        if not self._stated:
            with suppress(ValueError, OverflowError):
                self._sample(parsedate_to_datetime(date or "").timestamp())

    def forget(self) -> None:
        self.ahead, self._stated = None, False

    def _sample(self, venue_time: float) -> None:
        elapsed = asyncio.get_running_loop().time()
        ahead = venue_time - elapsed
        if self.ahead is None or ahead > self.ahead or elapsed - self._learnt > _SAMPLE_LIFETIME:
            self.ahead, self._learnt = ahead, elapsed
