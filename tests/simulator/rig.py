"""A simulator with a raw HTTP and socket client beside it."""

import asyncio
import json
from contextlib import asynccontextmanager, suppress
from decimal import Decimal

import aiohttp
from yarl import URL

from tui.simulator.server import Simulator

SYMBOLS = {
    "binance": "BTC/USDT",
    "stabyl": "USD/NGN",
    "toobit": "BTC/USDT:USDT",
    "o2": "BTC/USDT",
    "clearstreet": "AAPL",
}


class Rig:
    def __init__(self, sim, venue, http):
        self.sim, self.http, self.face = sim, http, sim.faces[venue]
        self.market, self.faults, self.account = self.face.market(SYMBOLS[venue]), self.face.faults, self.face.account
        self._root = sim.url(venue)

    async def request(self, path, method="GET", headers=None, body=None):
        """The status, the body (decoded if it is JSON) and the headers. The path is sent as written."""
        url = URL(self._root + path, encoded=True)
        async with self.http.request(method, url, headers=headers, data=body) as response:
            body = await response.text()
        with suppress(ValueError):
            body = json.loads(body)
        return response.status, body, response.headers

    async def connect(self, path, **options):
        return await self.http.ws_connect(self._root + path, **options)

    async def refusal(self, path):
        try:
            await self.connect(path)
        except aiohttp.WSServerHandshakeError as error:
            return error.status
        return None

    def nudge(self, times=1):
        """Change one level, so that each time makes exactly one book frame."""
        for _ in range(times):
            price, size = self.market.bids(1)[0]
            self.market.set_level("bid", price, size + 1)


@asynccontextmanager
async def rig(clock, venue, running=False, all_markets=False):
    simulator = Simulator(now=clock, venues=[venue], symbols=None if all_markets else [SYMBOLS[venue]], running=running)
    async with simulator as sim, aiohttp.ClientSession() as http:
        yield Rig(sim, venue, http)


async def frames(socket, seconds=0.5):
    """Every message of the next `seconds`, up to the end of the connection."""
    received = []
    with suppress(TimeoutError):
        async with asyncio.timeout(seconds):
            async for message in socket:
                received.append(message)
    return received


async def messages(socket, seconds=0.5):
    return [json.loads(frame.data) for frame in await frames(socket, seconds) if frame.type is aiohttp.WSMsgType.TEXT]


async def ask(socket, request):
    await socket.send_json(request)
    return await messages(socket, 0.3)


def decimals(pairs):
    return [(Decimal(price), Decimal(size)) for price, size in pairs]


def applied(levels, changes, bids):
    book = dict(levels) | dict(decimals(changes))
    return sorted(((price, size) for price, size in book.items() if size), reverse=bids)


class Hands:
    """A simulator with no server, whose clock moves one tick with each step."""

    def __init__(self, **options):
        self.time = 1_790_000_000.0
        self.sim = Simulator(now=lambda: self.time, **{"venues": ["binance"], "symbols": ["BTC/USDT"]} | options)
        self.face = next(iter(self.sim.faces.values()))

    def run(self, ticks):
        for _ in range(ticks):
            self.time += 0.1
            self.sim.step()
