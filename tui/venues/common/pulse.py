"""Checks, once a second, that a connection answers, is not late, and has not slept."""

import asyncio

from tui.model.errors import FeedError, Reconnect
from tui.model.times import Clock
from tui.net.path import host_of
from tui.net.socket import Socket
from tui.net.venue_clock import VenueClock

PING_WHEN_SILENT = 3.0
PING_EVERY = 15.0
GIVE_UP_WHEN_SILENT = 8.0
LATE = 5.0
ON_TIME_AGAIN = 2.0
GIVE_UP_WHEN_LATE = 20.0
CLOCK_JUMP = 5.0
_OTHER_TIMEBASE = 86_400.0


class Pulse:
    def __init__(self, wall: Clock, venue_clock: VenueClock) -> None:
        self._wall = wall
        self._venue_clock = venue_clock
        self._elapsed = asyncio.get_running_loop().time
        self._beat = (self._elapsed(), wall())
        self._pinged: dict[Socket, float] = {}
        self._best_ahead = float("-inf")
        self._stamp_heard = float("-inf")
        self._stamp_was_late = False
        self._late_since = 0.0
        self.late = False
        self.lag: float | None = None

    def note_stamp(self, sent: float) -> None:
        """Lag is measured on the venue's clock, or against the promptest frame so far, never on the local clock."""
        elapsed, ahead = self._elapsed(), self._venue_clock.ahead
        age = self._wall() - sent if ahead is None else elapsed + ahead - sent
        if not -_OTHER_TIMEBASE < age < _OTHER_TIMEBASE:
            return
        self._stamp_heard = elapsed
        lag = elapsed + self._best_ahead - sent
        if lag < 0:
            self._best_ahead, lag = sent - elapsed, 0.0
        self._set_lag(age if ahead is not None and age > lag else lag)
        self._stamp_was_late = self.late

    def beat(self, sockets: list[Socket]) -> list[Socket]:
        """Returns the sockets that are due a ping. Raises FeedError when the connection must be dropped."""
        (elapsed_before, wall_before), self._beat = self._beat, (self._elapsed(), self._wall())
        elapsed, wall = self._beat
        passed = elapsed - elapsed_before
        if abs(wall - wall_before - passed) > CLOCK_JUMP or passed > GIVE_UP_WHEN_SILENT:
            # The monotonic clock, which carries the venue's time forward, may have stood still.
            self._venue_clock.forget()
            raise Reconnect("this computer slept, or its clock jumped")
        for socket in sockets:
            self._check(socket, elapsed)
        if self.late and elapsed - self._late_since > GIVE_UP_WHEN_LATE:
            raise FeedError(f"data kept arriving {self.lag:.0f} s late")
        due = [socket for socket in sockets if self._needs_ping(socket, elapsed)]
        self._pinged.update(dict.fromkeys(due, elapsed))
        return due

    def _check(self, socket: Socket, elapsed: float) -> None:
        unanswered = elapsed - socket.ping_sent if socket.ping_sent is not None else 0.0
        if elapsed - socket.heard > GIVE_UP_WHEN_SILENT and unanswered > PING_WHEN_SILENT:
            raise FeedError(f"{host_of(socket.url)} went silent")
        # A pong queues behind a backlog, but it cannot vouch for data that is late further upstream.
        answered = socket.ping_sent is None and socket.round_trip is not None
        if answered and not self._stamp_was_late and self._pinged.get(socket, 0.0) > self._stamp_heard + ON_TIME_AGAIN:
            self._set_lag(socket.round_trip or 0.0)

    def _needs_ping(self, socket: Socket, elapsed: float) -> bool:
        since_ping = elapsed - self._pinged.get(socket, float("-inf"))
        return since_ping >= PING_EVERY or min(since_ping, elapsed - socket.heard) >= PING_WHEN_SILENT

    def _set_lag(self, lag: float) -> None:
        self.lag = lag
        if lag < ON_TIME_AGAIN:
            self.late = False
        elif lag > LATE and not self.late:
            self.late, self._late_since = True, self._elapsed()
