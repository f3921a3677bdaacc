"""The real engine and clients, wired to an in-process simulator."""

import asyncio
from contextlib import asynccontextmanager
from dataclasses import dataclass

from tests.support.virtual_time import until
from tui.cli.headless import running
from tui.model.events import Source
from tui.model.market import everything, symbol_of, venue_of
from tui.settings.config import load_settings
from tui.settings.vault import Vault
from tui.simulator.server import Simulator
from tui.venues import SCHEMAS
from tui.workers.engine import Engine

CLOSED_PORT = "127.0.0.1:9"


def nowhere():
    """Variables that point every URL of every venue at a closed loopback port."""
    return {
        f"STABYL_TUI_{name}_{key}".upper(): f"{'ws' if url.startswith('ws') else 'http'}://{CLOSED_PORT}"
        for name, schema in SCHEMAS.items()
        for key, url in next(iter(schema.environments.values())).items()
    }


def make_engine(variables, now, cache=None):
    variables = nowhere() | variables
    return Engine(load_settings(SCHEMAS, environ=variables, use_file=False), Vault(variables, False), cache, now)


@dataclass
class Rig:
    sim: Simulator
    engine: Engine

    @property
    def hub(self):
        return self.engine.hub

    def truth(self, key):
        return self.sim.faces[venue_of(key)].market(symbol_of(key))

    def link(self, venue, role="market"):
        return self.hub.link(Source(venue, role))

    def listen(self):
        """A list that gathers every event from now on."""
        heard = []
        self.hub.observe(lambda _source, event: heard.append(event))
        return heard

    async def watch(self, *keys, intervals=("1m",)):
        """Follow these markets in full, and wait until they are live."""
        self.engine.watch(dict.fromkeys(keys, everything(*intervals)))
        await until(lambda: all(self.hub.market(key).health.live for key in keys))
        return self.hub.market(keys[0])

    async def watch_account(self, venue):
        self.engine.watch_accounts([venue])
        await until(lambda: self.hub.account(venue).health.live)
        return self.hub.account(venue)

    def book_is_true(self, key, depth=50):
        store, truth = self.hub.market(key), self.truth(key)
        shown = (store.book.bids.top(depth), store.book.asks.top(depth))
        return store.health.live and shown == (truth.bids(depth), truth.asks(depth))

    async def settle(self, key, timeout=90):
        """Stop the market, and wait until the client shows exactly its true book as live."""
        self.sim.pause()
        await asyncio.sleep(0.5)
        await until(lambda: self.book_is_true(key), timeout)


@asynccontextmanager
async def rig(
    clock, *targets, keys=True, variables=None, client_clock=None, prepare=None, seed=1, running_market=True, calm=False
):
    """`targets` are market keys or venue names; only those are simulated. `prepare(sim)` runs before any client."""
    symbols = [target for target in targets if ":" in target] or None
    venues = {venue_of(target) for target in targets} or None
    async with Simulator(
        seed=seed, now=clock, venues=venues, symbols=symbols, running=running_market, calm=calm
    ) as sim:
        if prepare:
            prepare(sim)
        async with running(make_engine(sim.environment(keys) | (variables or {}), client_clock or clock)) as engine:
            yield Rig(sim, engine)
