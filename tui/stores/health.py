"""One connection's state and counters."""

from tui.model import events
from tui.model.status import Health, Status
from tui.stores.store import Store

NOT_STARTED = Health(Status.CONNECTING, "waiting to connect")


class LinkStore(Store):
    def __init__(self) -> None:
        self.health = NOT_STARTED
        self.health_version = 0
        """Changes with `health` alone, while `version` follows the counters too."""
        self.configured = True
        """False for an account that has no key or address."""
        self.measured: events.LinkMeasured | None = None
        self.messages = 0
        self.rate = 0.0
        """Messages a second."""
        self.connections = 0
        self.gaps = 0
        self.resyncs = 0
        self.malformed = 0
        self.last_error = ""
        self.last_error_time: float | None = None
        self._counted: tuple[float, int] | None = None

    @property
    def started(self) -> bool:
        return self.health != NOT_STARTED

    def apply(self, event: events.LinkEvent, now: float) -> None:
        self.touch()
        match event:
            case events.LinkChanged(health, configured):
                self.health, self.configured, self.health_version = health, configured, self.version
                failed = health.status in (Status.STALE, Status.OFFLINE) or health.retry_at is not None
                if failed and configured:
                    self.note_error(health.cause, now)
            case events.LinkMeasured():
                self.measured = event
                if self._counted and now > self._counted[0]:
                    self.rate = (self.messages - self._counted[1]) / (now - self._counted[0])
                self._counted = (now, self.messages)
            case events.Connected():
                self.connections += 1
            case events.Disconnected():
                self.rate, self._counted = 0.0, None
                if self.health.live:
                    self.health, self.health_version = Health(Status.STALE, "the connection closed"), self.version
            case events.Malformed(reason):
                self.malformed += 1
                self.note_error(reason, now)
            case events.VenueError(text):
                self.note_error(text, now)

    def note_error(self, text: str, now: float) -> None:
        self.last_error, self.last_error_time = text, now
        self.touch()
