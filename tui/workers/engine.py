"""Live data: starts a supervised worker for each connection that is wanted."""

import asyncio
import time
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from tui.model.events import Source
from tui.model.market import Want, Wants, venue_of
from tui.model.times import Clock
from tui.settings.schema import Settings
from tui.settings.vault import Vault
from tui.venues import VENUES
from tui.workers.pipeline import Pipeline

if TYPE_CHECKING:
    from tui.workers.connections import Connections


class Engine:
    def __init__(self, settings: Settings, vault: Vault, cache: Path | None = None, now: Clock = time.time) -> None:
        self.settings = settings
        self.pipeline = Pipeline({name: venue.options for name, venue in settings.venues.items()})
        self.hub = self.pipeline.hub
        self._now = now
        self._build = (settings, vault, self.pipeline, cache, now, self._drop_account)
        self._connections: Connections | None = None
        self._wants: dict[str, dict[str, Want]] = {}
        self._wanted: dict[Source, None] = {}
        self._workers: dict[Source, asyncio.Task[None]] = {}
        self._restarts: set[Source] = set()
        self._drops: set[Source] = set()
        self._changed = asyncio.Event()
        self._runner: asyncio.Task[object] | None = None

    def now(self) -> float:
        return self._now()

    @property
    def sources(self) -> list[Source]:
        """Every connection that has been wanted."""
        return list(self._wanted)

    @property
    def loading_history(self) -> bool:
        return self._connections is not None and self._connections.loading_history

    @property
    def stopping(self) -> bool:
        """True once `run` is cancelled. What the connections report after that is only their closing."""
        return self._runner is not None and self._runner.cancelling() > 0

    def watch(self, wants: Wants) -> None:
        self._wants = {name: {} for name in self._wants}
        for key, want in wants.items():
            venue = VENUES.get(venue_of(key))
            if venue and venue.has_market_data:
                intervals = want.intervals & set(venue.intervals)
                self._wants.setdefault(venue.name, {})[key] = Want(want.book, want.trades, intervals, want.older)
                self._wanted[Source(venue.name, "market")] = None
        self._changed.set()

    def watch_accounts(self, venues: list[str]) -> None:
        self._wanted.update(dict.fromkeys(Source(venue, "account") for venue in venues))
        self._changed.set()

    def reconnect(self, source: Source) -> None:
        self._restarts.add(source)
        self._changed.set()

    async def load_markets(self, venue: str, fresh: bool = False) -> None:
        await (await self.connections()).loaders[venue].load(fresh)

    async def recall_markets(self, venue: str) -> None:
        """For when `load_markets` fails: an expired list still tells what a name means."""
        await (await self.connections()).recall_markets(venue)

    async def connections(self) -> "Connections":
        if self._connections is None:
            module = await asyncio.to_thread(import_module, "tui.workers.connections")
            self._connections = self._connections or module.Connections(*self._build)
        return self._connections

    async def run(self) -> None:
        self._runner = asyncio.current_task()
        try:
            while True:
                await self._changed.wait()
                connections = await self.connections()
                self._changed.clear()
                while self._restarts:
                    source = self._restarts.pop()
                    await self._stop([source])
                    connections.forget_key(source.venue)
                while self._drops:
                    source = self._drops.pop()
                    await self._stop([source])
                    connections.drop_account(source)
                self._steer(connections)
        finally:
            await self._stop(list(self._workers))
            if self._connections:
                await self._connections.close()

    def _drop_account(self, venue: str) -> None:
        """The key is different or gone, so what is held belongs to another account."""
        self._drops.add(Source(venue, "account"))
        self._changed.set()

    def _steer(self, connections: "Connections") -> None:
        from tui.venues.common.market_client import MarketClient
        from tui.workers.supervisor import supervise

        for source in self._wanted:
            client = connections.client(source)
            if isinstance(client, MarketClient):
                client.watch(self._wants[source.venue])
            if source not in self._workers:
                name = f"{source.venue} {source.role}"
                self._workers[source] = asyncio.create_task(supervise(client, VENUES[source.venue].title), name=name)

    async def _stop(self, sources: list[Source]) -> None:
        workers = [self._workers.pop(source) for source in sources if source in self._workers]
        for worker in workers:
            worker.cancel()
        await asyncio.gather(*workers, return_exceptions=True)
