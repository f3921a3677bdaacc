"""What Binance keeps about one socket."""

from dataclasses import dataclass, field

from tui.simulator.connection import Connection
from tui.simulator.limits import SlidingLimit

PING_SECONDS, PONG_SECONDS = 20, 60
US_PING_SECONDS, US_PONG_SECONDS = 180, 600
LIFE_SECONDS = 24 * 3600


@dataclass
class Session:
    api: bool  # the WebSocket API, not the market streams
    combined: bool = False
    life: float = LIFE_SECONDS
    messages: SlidingLimit = field(default_factory=lambda: SlidingLimit(5, 1))
    pinged: float = 0.0  # by the connection's age
    unanswered: dict[bytes, float] = field(default_factory=dict)
    logon: tuple[str, float] | None = None  # the key, and since when
    subscription_id: int = -1
    subscribed_by_logon: bool = False

    def keep_alive(self, connection: Connection, us: bool) -> None:
        age = connection.age
        ping_seconds, pong_seconds = (US_PING_SECONDS, US_PONG_SECONDS) if us else (PING_SECONDS, PONG_SECONDS)
        if age >= self.life:
            connection.close(1001)
        elif self.unanswered and age - min(self.unanswered.values()) >= pong_seconds:
            connection.close(1008, "Pong timeout")
        elif age - self.pinged >= ping_seconds:
            payload = str(int(age * 1000)).encode()
            self.pinged = self.unanswered[payload] = age
            connection.ping(payload)

    def ponged(self, payload: bytes) -> None:
        """Only the echo of a ping counts."""
        if payload in self.unanswered:
            self.unanswered.clear()
