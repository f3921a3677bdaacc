"""Keeps one venue's market list fresh: from the cache if it is recent, and parsed off the event loop."""

import asyncio
from collections.abc import Callable
from pathlib import Path

from tui.model.errors import FeedError
from tui.model.market import Market
from tui.model.times import Clock
from tui.net.gateway import Gateway, Request
from tui.venues.common.market_cache import MarketCache
from tui.venues.common.unreadable import why_unreadable
from tui.venues.venue import MarketList, Venue

_SOONEST_REFETCH = 60.0


class MarketLoader:
    def __init__(
        self,
        venue: Venue,
        gateway: Gateway,
        cache_folder: Path | None,
        now: Clock,
        publish: Callable[[list[Market]], None],
    ) -> None:
        self._venue = venue
        self._gateway = gateway
        self._cache = cache_folder and MarketCache(cache_folder, venue.name, gateway.settings.urls["rest_url"])
        self._now = now
        self._publish = publish
        self._fetched: float | None = None
        self._lock = asyncio.Lock()

    async def load(self, fresh: bool = False) -> None:
        """`fresh` is for a name that the list lacks: it may have been listed since."""
        source = self._venue.market_list
        if source is None:
            return
        async with self._lock:
            oldest = self._now() - (_SOONEST_REFETCH if fresh else source.lifetime)
            if self._fetched is not None and oldest <= self._fetched <= self._now():
                return
            cached = await asyncio.to_thread(self._cache.read, oldest, self._now()) if self._cache else None
            markets, self._fetched = cached or (await self._fetch(source), self._now())
            self._publish(markets)

    async def _fetch(self, source: MarketList) -> list[Market]:
        query = source.query(self._gateway.settings.environment)
        reply = await self._gateway.request(Request(source.path, query, source.weight))
        self._gateway.judge(reply, private=False, verdict=self._venue.client("market").verdict(reply))
        try:
            markets = await asyncio.to_thread(self._venue.decoder("market").read_markets, reply.body)
        except Exception as error:
            raise FeedError(f"the market list could not be read: {why_unreadable(error)}") from None
        if self._cache:
            await asyncio.to_thread(self._cache.write, markets, self._now())
        return markets
