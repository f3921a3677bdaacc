"""Draws screenshots/ from the demo: the real clients follow the simulator for a while, in virtual time."""

import asyncio
import pickle
import sys
from pathlib import Path

from tests.support.rig import rig
from tests.support.ui import terminal
from tests.support.virtual_time import VirtualClock
from tui.model.market import TICKER_ONLY, everything
from tui.venues import VENUES
from tui.workers.pipeline import Pipeline

BTC, PERPETUAL, NAIRA, PEPE = "binance:BTC/USDT", "toobit:BTC/USDT:USDT", "stabyl:USD/NGN", "binance:PEPE/USDT"
SEED, MINUTES = 1, 12
WIDE, SMALL = (160, 48), (80, 24)

SHOTS = {
    "overview": (BTC, WIDE, "dark", ""),
    "overview-80x24": (NAIRA, SMALL, "dark", ""),
    "overview-light": (NAIRA, WIDE, "light", ""),
    "ladder": (PERPETUAL, WIDE, "dark", "2"),
    "tape": (BTC, WIDE, "dark", "3"),
    "candles": (PERPETUAL, WIDE, "dark", "4"),
    "positions": (PERPETUAL, WIDE, "dark", "5"),
    "flow": (BTC, WIDE, "dark", "6"),
    "feeds": (BTC, (160, 28), "dark", "7"),
}
"""Name to market, size, theme and the keys to press, separated by spaces."""


class StillFeeds:
    """The moment at which the run ended."""

    def __init__(self, saved):
        self.hub = Pipeline().hub
        self.hub.stores, self._time = pickle.loads(saved)

    def now(self):
        return self._time

    async def run(self):
        await asyncio.Event().wait()

    async def load_markets(self, venue):
        """They are all loaded."""

    def watch(self, wants):
        """They are all followed."""

    watch_accounts = watch


def follow_the_demo():
    clock = VirtualClock()

    async def follow():
        async with rig(clock, seed=SEED, calm=True) as desk:
            for venue in VENUES:
                await desk.engine.load_markets(venue)
            in_full = dict.fromkeys([BTC, PERPETUAL, NAIRA, PEPE, "toobit:BTC/USDT"], everything("1m"))
            desk.engine.watch(in_full | {m.key: TICKER_ONLY for m in desk.hub.catalog if m.key not in in_full})
            desk.engine.watch_accounts(list(VENUES))
            await asyncio.sleep(MINUTES * 60 + 20)
            return pickle.dumps((desk.hub.stores, clock()))

    return clock.run(follow())


async def draw(saved, path, market, size, theme, keys):
    async with terminal(market, size=size, feeds=StillFeeds(saved), theme=theme) as ui:
        await ui.press(*keys.split())
        ui.picture(path)


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent.parent / "screenshots"
    folder.mkdir(exist_ok=True)
    state = follow_the_demo()
    for name, shot in SHOTS.items():
        asyncio.run(draw(state, folder / f"{name}.png", *shot))
        print(f"{folder.name}/{name}.png")
