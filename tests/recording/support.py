"""Records the real clients against the simulator, and compares whole states."""

import asyncio
import gzip
import json
import math
from collections import deque
from contextlib import asynccontextmanager, closing

from tests.support.rig import rig
from tests.support.virtual_time import until
from tui.cli import as_json
from tui.model.market import venue_of
from tui.recording.playback import Playback, recorded_accounts
from tui.recording.recorder import Recorder
from tui.venues import VENUES

MARKETS = {
    "stabyl": "stabyl:USD/NGN",
    "binance": "binance:BTC/USDT",
    "toobit": "toobit:BTC/USDT:USDT",
    "o2": "o2:FUEL/USDC",
    "clearstreet": "clearstreet:AAPL",
}
_COUNTERS = ("health", "measured", "messages", "rate", "connections", "gaps", "resyncs", "malformed", "last_error")


@asynccontextmanager
async def recording(clock, path, *venues, accounts=True, **options):
    """A rig that is being recorded from before its first connection."""
    async with rig(clock, *(MARKETS[venue] for venue in venues), **options) as live:
        with closing(Recorder(live.engine, path, accounts=accounts, simulated=True)):
            yield live


async def follow(live, *venues):
    if keys := [MARKETS[venue] for venue in venues if VENUES[venue].has_market_data]:
        await live.watch(*keys)
    for venue in venues:
        await live.watch_account(venue)


def fill_an_order(live, key):
    face, symbol = live.sim.faces[venue_of(key)], key.partition(":")[2]
    price, size = live.truth(key).bids(5)[-1]
    face.account.fill(face.account.place(symbol, "buy", min(size, live.truth(key).size(20)), price, rest=False))


@asynccontextmanager
async def playing(player):
    task = asyncio.create_task(player.run())
    try:
        yield player
    finally:
        task.cancel()
        await asyncio.gather(task, return_exceptions=True)


async def seek(player, moment):
    player.seek(moment)
    await until(lambda: player.target is None, every=0.001)


def played(path, moment=math.inf):
    with closing(Playback(path)) as playback:
        playback.play_to(moment)
    return playback


def lines_of(path):
    data = path.read_bytes()
    return [json.loads(line) for line in (gzip.decompress(data) if path.suffix == ".gz" else data).splitlines()]


def public_state(hub, depth=10**6):
    return as_json.state(hub, hub.stores.markets, recorded_accounts(hub), depth)


def whole_state(hub):
    """The public state, and what only the screens show: counters, holes, studies and times."""
    stores = hub.stores
    links = {
        source: [getattr(link, name) for name in _COUNTERS] for source, link in stores.links.items() if link.started
    }
    hidden = {
        key: _plain([store.want, store.book.updated, store.tape.holes, store.profile, store.flow])
        for key, store in stores.markets.items()
    }
    covers = {venue: hub.account(venue).history_covers for venue in recorded_accounts(hub)}
    return public_state(hub), links, hidden, covers, list(hub.catalog)


def _plain(value):
    if isinstance(value, dict):
        return {key: _plain(held) for key, held in value.items() if "version" not in str(key)}
    if isinstance(value, list | tuple | deque):
        return [_plain(held) for held in value]
    if type(value).__module__.startswith("tui.") and not isinstance(value, str):
        slots = [name for kind in type(value).__mro__ for name in getattr(kind, "__slots__", ())]
        return _plain({name: getattr(value, name, None) for name in slots} | getattr(value, "__dict__", {}))
    return set(value) if isinstance(value, set) else value
