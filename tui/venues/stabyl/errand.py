"""Work that a hint asks for. It is done at once, and ever less often while the hints keep coming."""

import asyncio
from collections.abc import Awaitable, Callable

from tui.model.errors import FeedError, Refused
from tui.model.events import VenueError
from tui.net.backoff import Backoff
from tui.venues.common.client import BaseClient

_CALM_SECONDS = 10.0


class Errand:
    """It lasts as long as the client's current connection."""

    def __init__(self, client: BaseClient, work: Callable[[], Awaitable[None]], longest_rest: float) -> None:
        self._asked = asyncio.Event()
        client.spawn(self._run(client, work, Backoff(first=2.0, cap=longest_rest)))

    def ask(self) -> None:
        self._asked.set()

    async def _run(self, client: BaseClient, work: Callable[[], Awaitable[None]], pace: Backoff) -> None:
        now = asyncio.get_running_loop().time
        while True:
            idle_from = now()
            await self._asked.wait()
            self._asked.clear()
            if now() - idle_from > _CALM_SECONDS:
                pace.reset()
            try:
                await work()
            except Refused:
                raise
            except FeedError as error:
                client.report(VenueError(error.cause))
                self.ask()
                await asyncio.sleep(error.retry_after or 0)
            await asyncio.sleep(pace.next())
