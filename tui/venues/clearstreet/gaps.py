"""Decides which gaps are worth a new replay, and how soon. It outlives connections."""

from collections import Counter

from tui.net.backoff import Backoff
from tui.venues.clearstreet.activity import Gap

_SKIPS_BY_DESIGN = 5
_SLOW_REPLAY = 300.0
_CALM_SECONDS = 60.0


class Gaps:
    def __init__(self) -> None:
        self.doubt: Gap | None = None
        """The first gap of this connection that may be a real loss."""
        self._earlier: set[Gap] = set()
        self._current: set[Gap] = set()
        self._harmless: Counter[str] = Counter()
        self._pace = Backoff(first=0.5, cap=8.0)
        self._last_replay = float("-inf")

    def begin(self, replayed_in_full: bool) -> None:
        """A replay that was cut short has not had the chance to repeat every gap."""
        self._earlier = self._current if replayed_in_full else self._earlier | self._current
        self._current, self._harmless, self.doubt = set(), Counter(), None

    def note(self, gap: Gap, now: float) -> float | None:
        """Returns how long to wait before a new replay, or None if this gap calls for none."""
        self._current.add(gap)
        if gap in self._earlier:
            self._harmless[gap.account] += 1
            return None
        if self.doubt:
            return None
        if self._harmless[gap.account] >= _SKIPS_BY_DESIGN:
            return _SLOW_REPLAY
        if now - self._last_replay > _CALM_SECONDS:
            self._pace.reset()
        delay = self._pace.next()
        self.doubt, self._last_replay = gap, now + delay
        return delay
