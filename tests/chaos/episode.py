"""One seeded episode: rounds of overlapping faults on one venue, each followed by a full recovery."""

import asyncio
import logging
from collections import Counter
from contextlib import ExitStack, suppress
from importlib import import_module
from random import Random
from unittest.mock import patch

from tests.chaos.blindfold import without_gap_detection
from tests.chaos.referee import MISSING_FILL_SECONDS, Referee
from tests.chaos.strikes import COUNTED_AS, Strikes
from tests.chaos.tally import Tally
from tests.conformance.markets import within_budget
from tests.support.accounts import trade_once
from tests.support.rig import rig
from tests.support.virtual_time import VirtualClock, until
from tui.model import events
from tui.model.market import symbol_of
from tui.model.status import Status

MARKETS = {
    "stabyl": ["stabyl:USD/NGN"],
    "binance": ["binance:SOL/USDT", "binance:XRP/USDT", "binance:ETH/BTC"],
    "toobit": ["toobit:ETH/USDT:USDT", "toobit:ETH/USDT", "toobit:BTC/USDC:USDC"],
    "o2": ["o2:FUEL/USDC", "o2:BTC/USDT"],
    "clearstreet": ["clearstreet:AAPL", "clearstreet:MSFT"],
}
ROUNDS = 12
RECOVERY_SECONDS = 120.0
RECONCILE_SECONDS = 150.0
_BETWEEN_FILL_CHECKS = 4


def run_episode(venue, seed, rounds=ROUNDS, gap_detection=True):
    with ExitStack() as stack:
        stack.enter_context(patch("tui.net.backoff.random")).Random.return_value = Random(seed)
        stack.enter_context(patch.object(logging.getLogger("tui"), "level", logging.ERROR))
        if not gap_detection:
            stack.enter_context(without_gap_detection())
        clock = VirtualClock()
        return clock.run(Episode(venue, seed, clock).run(rounds))


class Episode:
    def __init__(self, venue, seed, clock):
        self._venue, self._seed, self._clock = venue, seed, clock
        self._rng, self._tally = Random(f"{venue} {seed}"), Tally()
        self._keys = [] if venue == "clearstreet" else MARKETS[venue]
        self._has_key = venue != "stabyl" or seed % 2 == 1
        self._announced = Counter()
        self._compare = import_module(f"tests.venues.{venue}.truth").account_differences

    async def run(self, rounds):
        venue, clock, local_clock = self._venue, self._clock, self._clock.skewed(self._rng.choice([0, 30, -30]))
        began, self._tally.place = clock(), f"{venue} seed {self._seed}, start"
        options = {"keys": self._has_key, "client_clock": local_clock, "seed": self._seed, **self._variant()}
        async with rig(clock, *MARKETS[venue], **options) as desk:
            self._desk, self._face = desk, desk.sim.faces[venue]
            self._referee = Referee(desk, self._keys, clock, self._tally)
            self._strikes = Strikes(desk, self._face, self._keys, local_clock, self._rng)
            desk.hub.observe(self._hear)
            self._strikes.watch()
            desk.engine.watch_accounts([venue] if self._has_key else [])
            async with asyncio.TaskGroup() as group:
                timer = group.create_task(self._referee.keep_time(lambda: self._strikes.watched))
                trading, checking = group.create_task(self._trade()), group.create_task(self._check_fills())
                if await self._recover():
                    for number in range(rounds):
                        if not await self._round(number):
                            break
                trading.cancel()
                await self._close_accounts()
                timer.cancel()
                checking.cancel()
        self._tally.counts["seconds"] += round(clock() - began)
        return self._tally

    def _variant(self):
        """Binance's books get an edge, and one episode in four is Binance.US, which has listen keys."""
        if self._venue != "binance":
            return {}
        us = self._seed % 4 == 0
        return {
            "variables": {"STABYL_TUI_BINANCE_DEPTH": "100"} | ({"STABYL_TUI_BINANCE_ENVIRONMENT": "us"} if us else {}),
            "prepare": lambda sim: setattr(sim.faces["binance"], "us", us),
        }

    async def _round(self, number):
        rng, effects, armed = self._rng, self._face.faults.effects, []
        before = effects.copy()
        for _ in range(rng.choice([1, 3, 6, 10, 14, 18])):
            armed.append(self._strikes.strike())
            self._tally.place = f"{self._venue} seed {self._seed}, round {number} ({', '.join(armed)})"
            if self._strikes.tampered:
                self._referee.tampered_until = float("inf")
            await asyncio.sleep(rng.choice([0, 0.05, 0.3, 0.7, 1.5]))
        await asyncio.sleep(rng.choices([1, 4, 12, 35], [10, 6, 2, 1])[0])
        refused = self._strikes.refused
        self._strikes.clear()
        self._referee.tampered_until = min(self._referee.tampered_until, self._clock() + 0.2)
        self._count(armed, effects - before)
        return await self._recover(refused)

    def _count(self, armed, felt):
        """A fault counts once, however many frames or connections it struck, and only if it struck one."""
        for name in armed:
            if felt[effect := COUNTED_AS.get(name, name)] > 0:
                felt[effect] -= 1
                self._tally.faults[name] += 1

    async def _recover(self, refused=False):
        desk, began = self._desk, self._clock()

        def well():
            for source in desk.engine.sources if refused else ():
                if desk.hub.link(source).health.status is Status.OFFLINE:
                    desk.engine.reconnect(source)  # As the user would, once the key or the region is mended.
            account_live = not self._has_key or desk.hub.account(self._venue).health.live
            return account_live and all(map(self._referee.is_right, self._strikes.watched))

        with suppress(AssertionError):
            await until(well, RECOVERY_SECONDS, every=0.1)
            self._tally.recoveries.append(self._clock() - began)
            await asyncio.sleep(self._rng.choice([1, 3, 7]))
            return await until(well, RECOVERY_SECONDS, every=0.1)
        stores = [*map(desk.hub.market, self._strikes.watched), desk.hub.account(self._venue)]
        self._tally.fail("stuck", f"not well after {RECOVERY_SECONDS:g} s: {[store.health.cause for store in stores]}")
        return False

    async def _trade(self):
        rng, symbols = Random(self._seed), [symbol_of(MARKETS[self._venue][0])]
        while self._has_key:
            await asyncio.sleep(2 * rng.random())
            trade_once(self._face, self._face.account, symbols, rng, lots=40)

    async def _check_fills(self):
        """Adds up, for each fill that is missing or wrong, the time that the account has read live without it."""
        waits = {}
        while self._has_key:
            await asyncio.sleep(_BETWEEN_FILL_CHECKS)
            if (store := self._desk.hub.account(self._venue)).health.live:
                fills = [words for words in self._compare(store, self._face) if words.startswith("fill")]
                waits = {words: waits.get(words, 0) + _BETWEEN_FILL_CHECKS for words in fills}
                self._tally.note_peak("missing_fill", max(waits.values(), default=0))
                for words in (words for words, seconds in waits.items() if seconds > MISSING_FILL_SECONDS):
                    self._tally.fail("bad_fills", f"for more than {MISSING_FILL_SECONDS:g} s, {words}")

    def _hear(self, _source, event):
        if isinstance(event, events.FillsUpdate):
            self._announced.update(fill.key for fill in event.fills)
        elif isinstance(event, events.LinkChanged) and event.health.cause.startswith("internal error ("):
            self._tally.fail("crashes", event.health.cause)

    async def _close_accounts(self):
        tally, face, store = self._tally, self._face, self._desk.hub.account(self._venue)
        tally.place = f"{self._venue} seed {self._seed}, end"
        self._desk.sim.pause()
        if self._has_key:
            with suppress(AssertionError):
                await until(lambda: store.health.live and not self._compare(store, face), RECONCILE_SECONDS, every=2)
            found = self._compare(store, face)
            tally.counts.update(accounts=1, true_accounts=not found, fills=len(store.fills))
            for words in found + [f"fill {key} came twice" for key, times in self._announced.items() if times > 1]:
                tally.fail("bad_fills" if "fill" in words.partition(":")[0] else "bad_rows", words)
        tally.note_peak("usage", face.peak_usage)
        for breach in face.breaches:
            tally.fail("breaches", breach)
        if not (face.breaches or within_budget(face)):
            tally.fail("over_budget", f"{face.peak_usage:.0%} of the request limit was used")
