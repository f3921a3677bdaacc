"""Reads Toobit's account lists, every page, and keeps track of those that this account is not given."""

import asyncio
from collections.abc import Awaitable, Callable

from tui.model import events
from tui.model.errors import FeedError
from tui.venues.common.account_client import AccountClient
from tui.venues.common.account_notes import Table
from tui.venues.common.client import signal_in
from tui.venues.toobit.account_decoder import PAGE, PAGE_ROWS, Page
from tui.venues.toobit.connection import is_lasting
from tui.venues.toobit.signing import Query, Signer

Keys = set[tuple[str, ...]]

ENDED_ORDERS = "/api/v1/futures/historyOrders"
HEAVY = 5
"""The weight of every account read but the open orders."""
ASK_AGAIN_AFTER = 900.0
"""For a list that was turned down. Many failed requests earn a ban."""
_MOST_OPEN_PAGES = 200
_MOST_HISTORY_PAGES = 10
_SURELY_THE_END = 20
"""The smallest page that the venue cuts a list to. Asking for more is no promise of getting it."""


class Lists:
    """Lives for one connection."""

    def __init__(self, client: AccountClient, signer: Signer) -> None:
        self.given: set[str] = set()
        self.lacking: dict[str, FeedError] = {}
        self.cut_short = False
        self._turned_down: dict[str, float] = {}
        self._client = client
        self._signer = signer

    async def attempt(self, table: Table | None, name: str, read: Callable[[], Awaitable[object]]) -> bool:
        """False for a list that is turned down from the first: the account may lack the product.

        `table` is what the list fills, or None if another list can stand in for it.
        """
        now = asyncio.get_running_loop().time()
        if name in self.lacking and now - self._turned_down[name] < ASK_AGAIN_AFTER:
            return False
        try:
            await read()
        except FeedError as error:
            if table:
                self._client.notes.lack(table, name, f"No {name}: {error.cause}")
            if name in self.given or not is_lasting(error):
                raise
            self.lacking[name], self._turned_down[name] = error, now
            self._client.report(events.VenueError(f"no {name}: {error.cause}"))
            return False
        if table:
            self._client.notes.have(table, name)
        self.given.add(name)
        self.lacking.pop(name, None)
        return True

    def forget_lacking(self) -> list[FeedError]:
        """Every list will be asked for again. Returns why each was turned down."""
        errors, self.lacking = list(self.lacking.values()), {}
        return errors

    async def page(self, path: str, query: Query, weight: int = HEAVY, tag: str = "") -> Page:
        effects = await self._signer.read(path, {**query, "limit": PAGE_ROWS}, weight, tag)
        if not isinstance(page := signal_in(effects, PAGE), Page):
            raise FeedError(f"Toobit's answer to {path} held no list")
        return page

    async def open_orders(self, path: str, query: Query, keys: Keys) -> None:
        """Adds to `keys`. A page is cheap here, so it asks until one brings nothing older."""
        pages = await self._backwards(path, query, 1, _MOST_OPEN_PAGES, 1)
        if len(pages) == _MOST_OPEN_PAGES:
            raise FeedError("the list of open orders does not end")
        keys.update(*(page.keys for page in pages))

    async def ended_orders(self, query: Query) -> list[float]:
        """Returns when they were placed."""
        pages = await self._backwards(ENDED_ORDERS, query, HEAVY, _MOST_HISTORY_PAGES, _SURELY_THE_END)
        self.cut_short |= len(pages) == _MOST_HISTORY_PAGES
        return [time for page in pages for time in page.times]

    async def fills(self, path: str, query: Query) -> list[float]:
        """Returns their times. Which end of a span a page holds is not documented, so both sides of it are read."""
        times: list[float] = []
        spans, asked = [query], [query]
        for _ in range(2 * _MOST_HISTORY_PAGES):
            span = spans.pop()
            page = await self.page(path, span)
            times += page.times
            if len(page.times) >= _SURELY_THE_END:
                older = {**span, "endTime": round(min(page.times) * 1000)}
                newer = {**span, "startTime": round(max(page.times) * 1000)}
                unasked = [side for side in (older, newer) if side not in asked]
                spans += unasked
                asked += unasked
            if not spans:
                return times
        self.cut_short = True
        return times

    async def _backwards(self, path: str, query: Query, weight: int, most: int, full: int) -> list[Page]:
        pages = [await self.page(path, query, weight)]
        while len(pages) < most and len(pages[-1].ids) >= full:
            oldest = min(pages[-1].ids, key=_as_number)
            pages.append(await self.page(path, {**query, "orderId": oldest}, weight))
            if all(_as_number(order_id) >= _as_number(oldest) for order_id in pages[-1].ids):
                break
        return pages


def _as_number(order_id: str) -> tuple[int, str]:
    return len(order_id), order_id
