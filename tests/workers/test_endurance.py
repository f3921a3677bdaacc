"""The whole engine under a burst, through a proxy, and over a long run."""

import asyncio
from collections import Counter, deque
from random import Random

import pytest

from tests.conformance.markets import MARKETS, face_of
from tests.net.peers import proxy
from tests.support.accounts import trade_once
from tests.support.rig import rig
from tests.support.virtual_time import until
from tui.model import events
from tui.model.market import symbol_of, venue_of
from tui.venues import VENUES

EVERY_VENUE = [*MARKETS, "clearstreet:AAPL"]
BOUNDS = {
    "stores.account": {"MAX_FILLS": 10, "MAX_ACTIVITY": 5},
    "stores.orders": {"MAX_ENDED_ORDERS": 5},
    "stores.tape": {"MAX_TRADES": 10, "_SLACK": 2},
    "stores.candles": {"MAX_CANDLES": 10},
    "stores.flow": {"MAX_SPANS": 5, "MAX_LEVELS": 20},
    "stores.profile": {"MAX_ENTRIES": 20},
    "venues.binance.sequencer": {"KEPT_DIFFS": 20},
    "venues.stabyl.sequencer": {"KEPT_BATCHES": 20},
    "venues.stabyl.fill_tally": {"_MOST_ORDERS": 10},
    "venues.o2.candles": {"_REMEMBERED_TRADES": 10},
    "venues.o2.account_decoder": {"_MOST_PLACED_ORDERS": 10},
    "venues.clearstreet.activity": {"_MOST_ORDERS": 10},
}


@pytest.mark.parametrize("key", EVERY_VENUE)
async def test_a_burst_loses_nothing_lets_others_run_and_shows_its_lag(clock, key):
    venue = venue_of(key)
    async with rig(clock, key, running_market=False) as desk:
        face, truth, has_book = face_of(desk, key), desk.truth(key), VENUES[venue].has_market_data
        account = await desk.watch_account(venue)
        if has_book:
            await desk.watch(key)
            truth.set_level("bid", truth.bids(1)[0][0], truth.step)
            await asyncio.sleep(3)
        order = face.account.place(truth.symbol, "buy", 50 * 10 * truth.step, truth.bids(1)[0][0], rest=False)
        await asyncio.sleep(1)
        fills, heard, best = len(account.fills), desk.listen(), truth.bids(1)[0][0]
        face.faults.stall()
        for lots in range(2, 1002):
            truth.set_level("bid", best, lots**2 * truth.step)
            face.pulse(1)
            if lots % 20 == 0:
                face.account.fill(order, 10 * truth.step)
        await asyncio.sleep(2.5)
        face.faults.clear()
        most_in_a_turn = 0
        for _ in range(1000):
            before = len(heard)
            await asyncio.sleep(0)
            most_in_a_turn = max(most_in_a_turn, len(heard) - before)
        assert 0 < most_in_a_turn < 100
        await until(lambda: len(account.fills) == fills + 50, 10)
        if has_book:
            assert sum(isinstance(event, events.BookDelta) and bool(event.bids) for event in heard) == 1000
            assert desk.book_is_true(key) and desk.link(venue).gaps == 0
            await until(lambda: any(isinstance(e, events.LinkMeasured) and (e.lag or 0) > 2 for e in heard), 1.1)


@pytest.mark.parametrize("scheme", ["http", "socks5"])
async def test_one_proxy_carries_every_venue(clock, scheme, monkeypatch):
    async with (
        proxy(scheme, "pa55word") as (via, asked),
        rig(clock, *EVERY_VENUE, running_market=False) as desk,
    ):
        monkeypatch.setenv("ALL_PROXY", via)
        await desk.watch(*MARKETS)
        for venue in VENUES:
            assert (await desk.watch_account(venue)).balances
        assert all(map(desk.book_is_true, MARKETS))
        sockets = sum(face.connections_opened for face in desk.sim.faces.values())
        assert set(asked) == {desk.sim.port} and len(asked) >= sockets + len(VENUES)


def sizes(root):
    """How many items the product's own objects hold, by class and attribute."""
    found, seen, waiting = Counter(), set(), [("engine", root)]
    while waiting:
        name, value = waiting.pop()
        if id(value) in seen:
            continue
        seen.add(id(value))
        if isinstance(value, dict | list | set | frozenset | deque | tuple):
            found[name] += 0 if isinstance(value, tuple) else len(value)
            waiting += [(name, item) for item in (value.values() if isinstance(value, dict) else value)]
        elif type(value).__module__.startswith("tui."):
            slots = [slot for kind in type(value).__mro__ for slot in getattr(kind, "__slots__", ())]
            fields = [*slots, *getattr(value, "__dict__", ())]
            waiting += [(f"{type(value).__name__}.{field}", getattr(value, field, None)) for field in fields]
    return found + Counter(tasks=len(asyncio.all_tasks()))


@pytest.mark.parametrize("key", ["stabyl:USD/NGN", "binance:SOL/USDT", "toobit:ETH/USDT:USDT", *EVERY_VENUE[3:]])
async def test_nothing_grows_without_end(clock, key, monkeypatch):
    for module, bounds in BOUNDS.items():
        for name, bound in bounds.items():
            monkeypatch.setattr(f"tui.{module}.{name}", bound)
    async with rig(clock, key, running_market=False) as desk:
        face, rng, venue = face_of(desk, key), Random(1), venue_of(key)
        await desk.watch_account(venue)
        if VENUES[venue].has_market_data:
            await desk.watch(key)

        async def most_held(minutes):
            most = Counter()
            for second in range(60 * minutes):
                desk.sim.step(2)
                desk.truth(key).take(rng.choice(["buy", "sell"]), desk.truth(key).step)
                trade_once(face, face.account, [symbol_of(key)], rng, lots=4)
                if second % 60 == 30:
                    face.faults.disconnect()
                await asyncio.sleep(1)
                if second % 10 == 9:
                    most |= sizes(desk.engine)
            return most

        early, late = await most_held(1), await most_held(4)
        assert early["AccountStore._fills"] >= 10
        assert {name: (early[name], size) for name, size in late.items() if size > 1.5 * early[name] + 25} == {}
