"""One market of each venue that has market data. A new venue adds its line here."""

import asyncio

from tui.model import events
from tui.model.market import venue_of

MARKETS = ["stabyl:USD/NGN", "binance:BTC/USDT", "toobit:BTC/USDT:USDT", "o2:FUEL/USDC"]
LISTED_MARKETS = MARKETS[1:]
"""Stabyl's one market is built in, so no other can be added."""

UNSEQUENCED = {"o2"}
"""Venues whose deltas carry no number: only the audit can find a loss."""


def within_budget(face):
    """Half the venue's limit. O2 publishes none for our routes: its face allows just the half that we assume."""
    return face.breaches == [] and face.peak_usage <= (1 if face.name == "o2" else 0.5)


def face_of(desk, key):
    return desk.sim.faces[venue_of(key)]


async def keep_busy(desk, key):
    """Trade twice a second, so that even a thin market has a use for each of its streams."""
    market = desk.truth(key)
    while True:
        for side, levels in (("buy", market.asks), ("sell", market.bids)):
            await asyncio.sleep(0.5)
            if top := levels(1):
                market.take(side, min(top[0][1], market.step * 10))


class Referee:
    """Notes every moment at which the book reads live and is no state that the true book has recently been in."""

    def __init__(self, desk, key, seconds=12, depth=15):
        self.checks = 0
        self.wrong = []
        self._desk, self._key, self._seconds, self._depth = desk, key, seconds, depth
        self._due = False
        desk.hub.observe(self._hear)

    def _hear(self, _source, event):
        # After the whole frame, which is the soonest that a screen could be painted.
        if isinstance(event, events.BookDelta | events.BookSnapshot) and not self._due:
            self._due = True
            asyncio.get_running_loop().call_soon(self._check)

    def _check(self):
        self._due = False
        store, truth, depth = self._desk.hub.market(self._key), self._desk.truth(self._key), self._depth
        if store.health.live:
            self.checks += 1
            shown = (store.book.bids.top(depth), store.book.asks.top(depth))
            if shown != (truth.bids(depth), truth.asks(depth)) and not any(
                shown == (state.bids, state.asks) for state in truth.recent_books(self._seconds, depth)
            ):
                self.wrong.append(shown)
