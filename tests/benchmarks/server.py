"""The load server: some markets on a loopback port, in one wire format."""

import asyncio
import json
import time
from contextlib import asynccontextmanager, suppress
from itertools import count, cycle

from aiohttp import web

STEPS_A_SECOND = 20
_STEPS_A_CANDLE = 5
"""Four candle updates a second under the usual load: as often as crypto-terminal redraws its live candle."""
MESSAGES_A_STEP = 3 + 1 / _STEPS_A_CANDLE


class Server:
    def __init__(self, wire, markets):
        self.wire, self.markets = wire, markets
        self.market = markets[0]
        self.address = ""
        self.steps = self.sent = self.connections = 0
        self._topics = {}

    @asynccontextmanager
    async def listening(self):
        runner = web.ServerRunner(web.Server(self._handle, access_log=None), shutdown_timeout=0.1)
        await runner.setup()
        await web.TCPSite(runner, "127.0.0.1", 0).start()
        self.address = f"127.0.0.1:{runner.addresses[0][1]}"
        try:
            async with meanwhile(paced(1, self._beat)):
                yield self
        finally:
            await runner.cleanup()

    async def step(self, trade_reach=1):
        """Ten level changes, a trade and a ticker."""
        wire, market = self.wire, self.market
        await self.publish(wire.changes(market, market.change()))
        await self.publish(wire.trade(market, market.trade(trade_reach)))
        await self.publish(wire.ticker(market))
        self.steps += 1
        if self.steps % _STEPS_A_CANDLE == 0:
            await self.publish(wire.candle(market))

    async def mark(self, market=None):
        """Sends a size that can be recognised on the screen. Returns its text, and the moment before the write."""
        market = market or self.market
        changed, text = market.mark()
        message, moment = self.wire.changes(market, changed), time.perf_counter()
        await self.publish(message)
        return text, moment

    def load(self, steps_a_second=STEPS_A_SECOND):
        return meanwhile(paced(steps_a_second, self.step))

    def other_tickers(self):
        """One a second for each of the other markets, as Binance sends them, spread over the second."""
        others = cycle(self.markets[1:])

        async def tick():
            market = next(others)
            market.trade()
            await self.publish(self.wire.ticker(market))

        return meanwhile(paced(len(self.markets) - 1, tick))

    async def publish(self, message):
        if message is None:
            return
        topic, text = message
        for socket in [socket for socket, topics in self._topics.items() if topic in topics]:
            with suppress(ConnectionError):
                await socket.send_str(text)
                self.sent += 1

    async def _beat(self):
        await self.publish(self.wire.heartbeat(self.market))

    async def _handle(self, request):
        socket = web.WebSocketResponse(compress=False)
        if not socket.can_prepare(request):
            answer = self.wire.answer(request.path, request.query, self.markets)
            return web.json_response(answer, status=404 if answer is None else 200)
        await socket.prepare(request)
        self.connections += 1
        topics = self._topics[socket] = set()
        try:
            async for message in socket:
                for reply in self.wire.hear(json.loads(message.data), topics, self.markets):
                    await socket.send_str(reply)
        finally:
            del self._topics[socket]
        return socket


async def paced(a_second, action):
    """Keeps to the rate on average: after a delay it catches up."""
    began = time.perf_counter()
    for done in count(1):
        await action()
        await asyncio.sleep(began + done / a_second - time.perf_counter())


@asynccontextmanager
async def meanwhile(work):
    task = asyncio.create_task(work)
    try:
        yield
    finally:
        task.cancel()
        with suppress(asyncio.CancelledError):
            await task
