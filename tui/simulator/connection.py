"""One client's socket: what it subscribed to, and the frames on their way to it."""

import asyncio
from collections import deque
from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import partial
from typing import Any, Literal, NamedTuple

from aiohttp import web

from tui.simulator.calls import Call

Kind = Literal["book", "trade", "ticker", "candle", "account", "control"]
Socket = Literal["market", "account"]
MOST_QUEUED_FRAMES = 50_000


class Topic(NamedTuple):
    kind: Kind
    symbol: str | None


class Connection:
    def __init__(self, call: Call, socket: Socket, stream: web.WebSocketResponse, abort: Callable[[], None]) -> None:
        self.call, self.socket = call, socket
        self.abort = abort  # drops the link with no close frame
        self.topics: dict[str, Topic] = {}
        self.state: Any = None  # the face's own
        self.stalled = self.closing = False
        self.muted: set[Topic] = set()
        self.held: dict[Topic, str] = {}
        self._stream = stream
        self._clock = asyncio.get_running_loop().time
        self._opened = self._heard = self._clock()
        self._ready: deque[Callable[[], Awaitable[object]]] = deque()
        self._late: deque[tuple[float, str]] = deque()
        self._wake = asyncio.Event()

    @property
    def age(self) -> float:
        return self._clock() - self._opened

    @property
    def silence(self) -> float:
        """Seconds since the client last sent anything."""
        return self._clock() - self._heard

    def heard(self) -> None:
        self._heard = self._clock()

    def serves(self, socket: Socket | None) -> bool:
        """Where one socket carries both market and account topics, it counts as both."""
        carried = ("account" if topic.kind == "account" else "market" for topic in self.topics.values())
        return socket in (None, self.socket) or socket in carried

    def write(self, text: str, delay: float = 0.0, may_overtake: bool = False) -> None:
        """Past the faults' gate. Faces use `Face.send`."""
        if may_overtake or not (delay or self._late):
            self._queue(partial(self._stream.send_str, text))
        else:
            self._late.append((self._clock() + delay, text))

    def release(self, everything: bool = False) -> None:
        """Send the delayed frames whose time has come."""
        while self._late and (everything or self._late[0][0] <= self._clock()):
            self._queue(partial(self._stream.send_str, self._late.popleft()[1]))

    def ping(self, payload: bytes) -> None:
        self._queue(partial(self._stream.ping, payload))

    def pong(self, payload: bytes) -> None:
        self._queue(partial(self._stream.pong, payload))

    def close(self, code: int = 1000, reason: str = "") -> None:
        """Close in good order, after the frames already queued."""
        self._queue(partial(self._stream.close, code=code, message=reason.encode()))
        self.closing = True

    def unstall(self) -> None:
        self.stalled = False
        self._wake.set()

    async def pump(self) -> None:
        with suppress(ConnectionError):
            while True:
                await self._wake.wait()
                self._wake.clear()
                while self._ready and not self.stalled:
                    await self._ready.popleft()()

    def _queue(self, frame: Callable[[], Awaitable[object]]) -> None:
        if len(self._ready) >= MOST_QUEUED_FRAMES:
            self.abort()
        elif not self.closing:
            self._ready.append(frame)
            self._wake.set()
