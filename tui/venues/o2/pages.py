"""Walks one of O2's lists of an account's orders or fills, newest first."""

from collections.abc import AsyncGenerator
from dataclasses import replace

from tui.net.gateway import Request
from tui.venues.common.client import BaseClient, signal_in
from tui.venues.o2.account_decoder import PAGE, Page


async def pages(client: BaseClient, request: Request, count: int, start_key: str) -> AsyncGenerator[list[str], None]:
    """Gives the ids of each page once it is in the stores. It ends with the list."""
    query = {**request.query, "direction": "desc", "count": count}
    seen: set[str] = set()
    while True:
        page: Page | None = signal_in(await client.fetch(replace(request, query=query)), PAGE)
        if page is None or seen.issuperset(page.ids):
            return
        seen.update(page.ids)
        yield page.ids
        if len(page.ids) < count:
            return
        query = query | dict(zip(("start_timestamp", start_key), page.cursor, strict=True))
