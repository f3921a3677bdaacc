"""Builds the clients. Importing this loads the network libraries, so it waits until the first frame is drawn."""

import asyncio
from collections.abc import Callable
from functools import partial
from pathlib import Path

from tui.model.errors import NotConfigured, Refused, UserError
from tui.model.events import AccountDropped, MarketsListed, Source
from tui.model.frame import Frame
from tui.model.market import Market
from tui.model.times import Clock
from tui.net import redaction
from tui.net.gateway import Gateway
from tui.net.path import NetworkPath
from tui.settings.schema import Credentials, Settings
from tui.settings.vault import Vault
from tui.venues import VENUES
from tui.venues.common.client import BaseClient
from tui.venues.common.link import Link
from tui.venues.common.market_cache import MarketCache
from tui.venues.common.market_client import MarketClient
from tui.venues.common.market_loader import MarketLoader
from tui.workers.pipeline import Pipeline


class Connections:
    def __init__(
        self,
        settings: Settings,
        vault: Vault,
        pipeline: Pipeline,
        cache: Path | None,
        now: Clock,
        on_key_change: Callable[[str], None],
    ) -> None:
        self._on_key_change = on_key_change
        self._keys_in_use: dict[str, Credentials] = {}
        self._vault = vault
        self._pipeline = pipeline
        self._cache = cache
        self._now = now
        self._clients: dict[Source, BaseClient] = {}
        self._keys: dict[str, Credentials | NotConfigured] = {}
        path = NetworkPath(settings.proxy, settings.ca_file)
        self.gateways = {name: Gateway(settings.venues[name], venue.rules, path, now) for name, venue in VENUES.items()}
        self.loaders = {
            name: MarketLoader(venue, self.gateways[name], cache, now, partial(self._publish, name))
            for name, venue in VENUES.items()
        }

    def client(self, source: Source) -> BaseClient:
        if source not in self._clients:
            name, pipeline = source.venue, self._pipeline
            link = Link(
                source,
                self.gateways[name],
                self.loaders[name],
                pipeline.hub.catalog.listings[name],
                pipeline.decoder(source),
                self._now,
                pipeline.feed,
                partial(self._credentials, name),
            )
            self._clients[source] = VENUES[name].client(source.role)(link)
        return self._clients[source]

    @property
    def loading_history(self) -> bool:
        return any(isinstance(client, MarketClient) and client.loading for client in self._clients.values())

    async def recall_markets(self, venue: str) -> None:
        listing = self._pipeline.hub.catalog.listings[venue]
        if self._cache and not listing:
            cache = MarketCache(self._cache, venue, self.gateways[venue].settings.urls["rest_url"])
            if (saved := await asyncio.to_thread(cache.read, 0, self._now())) and not listing:
                self._publish(venue, saved[0])

    def forget_key(self, venue: str) -> None:
        self._keys.pop(venue, None)

    def drop_account(self, source: Source) -> None:
        """Its worker must have stopped. The next client starts from nothing."""
        if self._clients.pop(source, None):
            self._pipeline.feed(Frame(self._now(), source, "event", event=AccountDropped()))

    async def close(self) -> None:
        for gateway in self.gateways.values():
            await gateway.close()

    def _publish(self, venue: str, markets: list[Market]) -> None:
        self._pipeline.feed(Frame(self._now(), Source(venue, "market"), "event", event=MarketsListed(markets)))

    async def _credentials(self, venue: str) -> Credentials:
        """The answer is kept, so that a reconnection never raises another unlock prompt."""
        if venue not in self._keys:
            self._keys[venue] = await self._look_up(venue)
        found = self._keys[venue]
        if self._keys_in_use.pop(venue, found) != found:
            self._on_key_change(venue)
        if isinstance(found, NotConfigured):
            raise NotConfigured(found.cause, found.remedy)
        self._keys_in_use[venue] = found
        return found

    async def _look_up(self, venue: str) -> Credentials | NotConfigured:
        try:
            lookup = await self._vault.lookup(VENUES[venue].schema, self.gateways[venue].settings.environment)
        except UserError as error:
            raise Refused(error.cause, error.remedy) from None
        if lookup.credentials is None:
            return NotConfigured(*lookup.remedy.split(". ", 1))
        redaction.remember(lookup.credentials.api_key, lookup.credentials.api_secret)
        return lookup.credentials
