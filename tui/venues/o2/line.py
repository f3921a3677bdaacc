"""One socket to O2, with its text heartbeat."""

import asyncio
from contextlib import suppress
from typing import Any

from tui.net.socket import Socket
from tui.venues.o2 import PING

_PONG_SECONDS = 1.0


class Line:
    """O2 acknowledges nothing, so the answer to a `PING` is the only sign that it has read what came before."""

    def __init__(self, socket: Socket) -> None:
        self.socket = socket
        self._turn = asyncio.Lock()
        self._answered = asyncio.Event()

    async def send(self, action: str, **fields: Any) -> None:
        await self.socket.send({"action": action, **fields})

    async def ping(self) -> None:
        """Returns with the answer, or a moment later without it: a dead link is found by its silence."""
        # Assumed: the venue handles a connection's messages in order.
        async with self._turn:
            self._answered.clear()
            await self.socket.send(PING, ping=True)
            with suppress(TimeoutError):
                await asyncio.wait_for(self._answered.wait(), _PONG_SECONDS + (self.socket.round_trip or 0))

    def note_pong(self) -> None:
        self._answered.set()
