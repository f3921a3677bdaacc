"""stabyl-tui's own Binance client, running as it does live, but with no socket under it."""

import asyncio
import json
import time
from contextlib import asynccontextmanager
from dataclasses import replace
from functools import partial
from types import SimpleNamespace
from urllib.parse import urlencode

from tui.model import book
from tui.model.events import Source
from tui.model.frame import Frame
from tui.model.market import Want
from tui.settings.config import load_settings
from tui.settings.vault import Vault
from tui.venues import SCHEMAS
from tui.venues.binance.client import Client
from tui.workers.engine import Engine

SOURCE = Source("binance", "market")
SOCKET = SimpleNamespace(url="ws://127.0.0.1/stream")


async def nothing(*_):
    return None


class Unplugged(Client):
    connect = subscribe = fetch_tickers = nothing

    def __init__(self, link, snapshots):
        super().__init__(link)
        self._snapshots = {query["symbol"]: (query, body) for query, body in snapshots}

    async def fetch_book(self, market):
        query, body = self._snapshots[market.native]
        self._feed(Frame(self.link.now(), SOURCE, "rest", f"/api/v3/depth?{urlencode(query)}", body))
        return False


@asynccontextmanager
async def _running(workload):
    # The peers carry nothing over from an earlier pass either.
    book._read_size.cache_clear()
    # On today's clock, the stamps of an old capture would skip the check for lag.
    # It starts on a whole second, so that the charts' sampling does not fall inside a pass by chance.
    behind = time.time() - json.loads(workload["frames"][0])["data"]["E"] // 1000
    settings = load_settings(SCHEMAS, use_file=False)
    engine = Engine(settings, Vault({}, False), None, lambda: time.time() - behind)
    engine.pipeline.feed(Frame(engine.now(), SOURCE, "rest", "/api/v3/exchangeInfo", workload["listing"]))
    link = (await engine.connections()).client(SOURCE).link
    client = Unplugged(replace(link, markets=SimpleNamespace(load=nothing)), workload["snapshots"])
    keys = {query["symbol"]: link.listing.by_native[query["symbol"]].key for query, _ in workload["snapshots"]}
    client.watch(dict.fromkeys(keys.values(), Want(True, False, frozenset())))
    task = asyncio.create_task(client.run())
    while not all(engine.hub.market(key).health.live for key in keys.values()):
        if task.done():
            raise task.exception()
        await asyncio.sleep(0)
    books = {symbol: engine.hub.market(key).book for symbol, key in keys.items()}

    def read(symbol, depth):
        return books[symbol].bids.top(depth), books[symbol].asks.top(depth)

    yield engine, client, read
    assert all(engine.hub.market(key).health.live for key in keys.values()), "a book is no longer live"
    task.cancel()
    await asyncio.wait([task])


@asynccontextmanager
async def live(workload):
    async with _running(workload) as (_, client, read):
        yield partial(client._receive, SOCKET, ""), read


@asynccontextmanager
async def pipeline_alone(workload):
    async with _running(workload) as (engine, client, read):
        feed, now = engine.pipeline.feed, client.link.now
        yield (lambda text: feed(Frame(now(), SOURCE, "ws", SOCKET.url, text))), read
