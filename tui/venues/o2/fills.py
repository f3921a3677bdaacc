"""O2 streams no fills. They are read from each market's list, back to the newest that is already known."""

import asyncio
from contextlib import aclosing

from tui.model.errors import FeedError, Refused
from tui.model.events import VenueError
from tui.net.backoff import Backoff
from tui.net.gateway import Request
from tui.venues.common.account_client import AccountClient
from tui.venues.o2.account_decoder import NEW_FILLS
from tui.venues.o2.pages import pages

FIRST_FILLS = 500
"""Of each market, at the start."""
_PAGE = 50
_MOST_FILLS = 10_000
_BETWEEN_ROUNDS = 0.5
_SECOND_LOOK = 3.0


class FillReader:
    """Lives for one connection. `newest` outlives it: by market id, the newest fill with none missing before it."""

    def __init__(self, client: AccountClient, account: str, newest: dict[str, str | None]) -> None:
        self._client = client
        self._account = account
        self._newest = newest
        self._due: dict[str, None] = {}
        self._caught_up: set[str] = set()
        """Markets read on this connection. What turns up there later is news, not history."""
        self._second_looks: dict[str, asyncio.TimerHandle] = {}
        self._failing = False
        self._asked = asyncio.Event()
        self._next_round = asyncio.Event()

    def ask(self, market_id: str) -> None:
        self._due[market_id] = None
        self._asked.set()

    def expect(self, market_id: str) -> None:
        """An order has filled. The list can lag behind the stream, so it is read twice."""
        if pending := self._second_looks.get(market_id):
            pending.cancel()
        self._second_looks[market_id] = asyncio.get_running_loop().call_later(_SECOND_LOOK, self.ask, market_id)
        self.ask(market_id)

    def note_untraded(self, market_id: str) -> None:
        """The account has no order there, so any fill to come is news."""
        if market_id in self._newest:
            self._caught_up.add(market_id)
        else:
            self.ask(market_id)

    async def catch_up(self, timeout: float | None) -> None:
        """Returns when all that was asked for so far has been read, or has failed."""
        self._asked.set()
        try:
            async with asyncio.timeout(timeout):
                await self._next_round.wait()
        except TimeoutError:
            if not self._failing:
                self._client.notes.lack("fills", "history", "Fills are still loading")

    async def run(self) -> None:
        pace = Backoff(first=2.0, cap=60.0)
        while True:
            self._asked.clear()
            this_round, self._next_round = self._next_round, asyncio.Event()
            failures = [failure for market in list(self._due) if (failure := await self._try(market))]
            self._failing = bool(failures)
            if failures:
                self._client.notes.lack("fills", "history", f"Fills could not be read: {failures[-1].cause}")
            elif self._caught_up >= self._due.keys():
                self._client.notes.have("fills", "history")
            this_round.set()
            if failures:
                self._client.report(VenueError(f"fills could not be read: {failures[-1].cause}"))
                await asyncio.sleep(max(pace.next(), failures[-1].retry_after or 0))
            elif self._due:
                await asyncio.sleep(_BETWEEN_ROUNDS)
            else:
                pace.reset()
                await self._asked.wait()

    async def _try(self, market_id: str) -> FeedError | None:
        del self._due[market_id]
        try:
            await self._read(market_id)
        except Refused:
            raise
        except FeedError as error:
            self._due[market_id] = None
            return error
        return None

    async def _read(self, market_id: str) -> None:
        known, most = self._newest.get(market_id), _MOST_FILLS if market_id in self._newest else FIRST_FILLS
        query = {"market_id": market_id, "contract": self._account}
        request = Request("/v1/trades_by_account", query, tag=NEW_FILLS if market_id in self._caught_up else "")
        ids: list[str] = []
        async with aclosing(pages(self._client, request, _PAGE, "start_trade_id")) as walk:
            async for page in walk:
                ids += page
                if known in page or len(ids) >= most:
                    break
        self._newest[market_id] = ids[0] if ids else known
        self._caught_up.add(market_id)
