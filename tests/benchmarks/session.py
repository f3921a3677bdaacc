"""One program, live on the load server. It counts only if its screen moved and ended on the right book."""

import asyncio
import re
import tempfile
import time
from contextlib import asynccontextmanager
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from tests.benchmarks.market import Market, price_text, size_text
from tests.benchmarks.server import Server
from tests.benchmarks.terminal import running

WATCHED = 5
"""As many as crypto-terminal watches by default."""
_CHECKED_LEVELS = 10
_LEAST_LINES_MOVED = 10
_SETTLE_SECONDS = 0.5


class Usage(NamedTuple):
    cpu: float
    """Percent of one core."""
    repaints: float
    kilobytes: float
    """Each a second."""


class Session:
    def __init__(self, server, terminal):
        self.server, self.terminal = server, terminal
        self._moving = []

    async def show_mark(self, market=None):
        """Returns a new size's text, and the seconds from its socket write to its cell."""
        since = len(self.terminal.output)
        text, written = await self.server.mark(market)
        return text, await self.terminal.shows(text, since) - written

    async def press(self, key, text):
        """Returns the seconds from the key to the text."""
        since, pressed = len(self.terminal.output), time.perf_counter()
        self.terminal.press(key)
        return await self.terminal.shows(text, since) - pressed

    async def usage(self, seconds, moving=True):
        terminal = self.terminal
        began, cpu, places = time.perf_counter(), terminal.cpu_seconds(), [len(terminal.output)]
        for _ in range(seconds):
            await asyncio.sleep(1)
            places.append(len(terminal.output))
        passed, used = time.perf_counter() - began, terminal.cpu_seconds() - cpu
        if moving:
            self._moving.append(places)
        start, end = places[0], places[-1]
        return Usage(100 * used / passed, terminal.repaints(start, end) / passed, (end - start) / 1000 / passed)

    def check_screens(self):
        for places in self._moving:
            for before, after in pairwise(map(self.terminal.screen, places)):
                moved = sum(old != new for old, new in zip(before, after, strict=True))
                assert moved >= _LEAST_LINES_MOVED, f"only {moved} lines changed in a second:\n" + "\n".join(after)
        check_book(self.terminal.screen(), self.server.market)


def check_book(lines, market):
    """The best levels are on consecutive lines, in order, each with its exact size."""
    bids, asks = market.top(_CHECKED_LEVELS)
    for side in (asks[::-1], bids):
        rows = [re.escape(price_text(price)) + " +" + re.escape(size_text(size)) for price, size in side]
        screen = "\n".join(lines)
        assert re.search(".*\n.*".join(rows), screen), f"the screen does not show {side}:\n{screen}"


def markets(watched=WATCHED, **first):
    return [Market(**first), *(Market(f"M{number:02}", levels=100, candles=60) for number in range(1, watched))]


@asynccontextmanager
async def session(program, served=None):
    with tempfile.TemporaryDirectory() as home:
        async with Server(program.wire, served or markets()).listening() as server:
            with running(*program.prepare(Path(home), server)) as terminal:
                live = Session(server, terminal)
                await live.show_mark()
                await asyncio.sleep(_SETTLE_SECONDS)
                connections = server.connections
                yield live
                await live.show_mark()
                await asyncio.sleep(_SETTLE_SECONDS)
                assert server.connections == connections, f"{program.name} reconnected while it was measured"
    live.check_screens()
