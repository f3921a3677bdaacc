"""What every market venue must do with its order book."""

import asyncio
from decimal import Decimal as D

import pytest

from tests.conformance.markets import LISTED_MARKETS, UNSEQUENCED, Referee, face_of, keep_busy, within_budget
from tests.support.rig import rig
from tests.support.virtual_time import until
from tui.model import events
from tui.model.market import everything, venue_of
from tui.model.status import Status


async def test_first_sync(clock, key):
    async with rig(clock, key) as desk:
        referee = Referee(desk, key)
        store, truth = await desk.watch(key), desk.truth(key)
        busy = asyncio.create_task(keep_busy(desk, key))
        await asyncio.sleep(10)
        busy.cancel()
        await desk.settle(key, timeout=1)
        assert referee.checks > 10 and referee.wrong == []

        def figures(rows, names):
            return [tuple(getattr(row, name) for name in names.split()) for row in rows]

        assert figures(store.tape.trades[-30:], "price quantity side") == figures(
            list(truth.trades)[-30:], "price quantity side"
        )
        candle = "time open high low close volume"
        await until(
            lambda: figures(store.candles("1m").candles[-1:], candle) == figures(truth.candles("1m", 1), candle)
        )
        assert figures(store.candles("1m").candles[-100:], candle) == figures(truth.candles("1m", 100), candle)
        await until(lambda: store.ticker.current and store.ticker.current.last == truth.last_price)
        assert (store.link.connections, store.link.gaps, store.link.malformed) == (1, 0, 0)


@pytest.mark.parametrize("fault", ["drop", "repeat", "reorder", "corrupt"])
async def test_a_lost_repeated_late_or_damaged_delta(clock, key, fault):
    async with rig(clock, key) as desk:
        await desk.watch(key)
        referee, faults = Referee(desk, key), face_of(desk, key).faults
        busy = asyncio.create_task(keep_busy(desk, key))
        for count in (1, 2, 3):
            await asyncio.sleep(3)
            getattr(faults, fault)("book")
            await until(lambda count=count: faults.effects[fault] == count)
        await asyncio.sleep(3)
        busy.cancel()
        await desk.settle(key)
        assert referee.checks > 5
        if venue_of(key) not in UNSEQUENCED or fault == "corrupt":
            assert referee.wrong == []
        assert desk.link(venue_of(key)).malformed == (3 if fault == "corrupt" else 0)


async def test_a_lost_last_delta_is_found_though_nothing_follows_it(clock, key):
    async with rig(clock, key, running_market=False) as desk:
        await desk.watch(key)
        truth = desk.truth(key)
        face_of(desk, key).faults.drop("book")
        price, size = truth.bids(1)[0]
        truth.set_level("bid", price, size * 2)
        await asyncio.sleep(1)
        assert not desk.book_is_true(key)
        await until(lambda: desk.book_is_true(key), timeout=30)


async def test_a_crossed_book_never_reads_live(clock, key):
    async with rig(clock, key) as desk:
        store = await desk.watch(key)
        await asyncio.sleep(2)
        referee, heard = Referee(desk, key), desk.listen()
        face_of(desk, key).faults.cross_book(desk.truth(key).symbol)
        await until(lambda: events.Resync(key, "the book crossed") in heard)
        await desk.settle(key)
        assert referee.wrong == [] and not store.book.crossed


async def test_after_a_disconnect_no_old_level_is_left(clock, key):
    async with rig(clock, key, running_market=False) as desk:
        store, truth, faults = await desk.watch(key), desk.truth(key), face_of(desk, key).faults
        faults.refuse_sockets(503)
        faults.disconnect()
        await until(lambda: "503" in store.health.cause)
        assert store.health.status is Status.STALE and store.health.retry_at > clock() - 0.1
        truth.set_book(truth.bids(9)[5:], truth.asks(9)[5:])
        faults.clear()
        await until(lambda: store.health.live)
        assert (list(store.book.bids), list(store.book.asks)) == (truth.bids(), truth.asks())


@pytest.mark.parametrize(("bids", "asks"), [(0, 0), (3, 0), (0, 3)])
@pytest.mark.parametrize("from_the_start", [True, False])
async def test_empty_and_one_sided_books(clock, key, bids, asks, from_the_start):
    async with rig(clock, key, running_market=False) as desk:
        truth = desk.truth(key)
        if not from_the_start:
            await desk.watch(key)
        truth.set_book(truth.bids(3)[:bids], truth.asks(3)[:asks])
        store = await desk.watch(key)
        await desk.settle(key)
        assert (len(store.book.bids), len(store.book.asks), store.book.spread) == (bids, asks, None)


async def test_unknown_fields_and_message_types(clock, key):
    async with rig(clock, key) as desk:
        face_of(desk, key).faults.unknown_fields()
        store = await desk.watch(key)
        busy = asyncio.create_task(keep_busy(desk, key))
        await asyncio.sleep(10)
        busy.cancel()
        await desk.settle(key, timeout=1)
        assert face_of(desk, key).faults.effects["unknown_fields"] > 1
        assert (store.link.connections, store.link.gaps, store.link.malformed) == (1, 0, 0)


@pytest.mark.parametrize("key", LISTED_MARKETS)
@pytest.mark.parametrize(
    ("symbol", "price", "tick", "step", "size"),
    [
        ("TINY/USDC", "0.00000002", "0.00000001", "1", "987654321987654321"),
        ("HUGE/USDC", "123456789012345.67", "0.01", "0.00000001", "0.00000001"),
        ("这是测试币/USDC", "45.6", "0.1", "0.01", "7.25"),
    ],
)
async def test_odd_numbers_and_names_stay_exact(clock, key, symbol, price, tick, step, size):
    def add(sim):
        market = sim.faces[venue_of(key)].add_market(symbol, "1000" if "TINY" not in symbol else "0.0001", tick, step)
        market.set_book([(D(price) - D(tick), size)], [(price, size)])

    async with rig(clock, key, prepare=add, running_market=False) as desk:
        odd = f"{venue_of(key)}:{symbol}"
        store = await desk.watch(odd)
        await until(lambda: not desk.engine.loading_history)
        desk.truth(odd).set_level("ask", price, 3 * D(size))
        desk.truth(odd).take("buy", size)
        await desk.settle(odd)
        assert (store.book.bids.top(9), store.book.asks.top(9)) == (
            [(D(price) - D(tick), D(size))],
            [(D(price), 2 * D(size))],
        )
        await until(lambda: store.tape.last and store.tape.last.quantity == D(size))
        assert (store.tape.last.price, store.tape.last.side) == (D(price), "buy")


async def test_fifty_quick_switches(clock, key):
    venue = venue_of(key)
    others = [f"{venue}:C{n}/USDC" for n in range(4)] if key in LISTED_MARKETS else []

    def add(sim):
        for n, other in enumerate(others):
            sim.faces[venue].add_market(other.partition(":")[2], 7 * 10**n, "0.01", "0.01")

    async with rig(clock, key, prepare=add) as desk:
        face = face_of(desk, key)
        await desk.watch(key)
        await asyncio.sleep(5)
        at_rest = face.subscriptions()
        referees, heard = [Referee(desk, market) for market in (key, *others)], desk.listen()
        choices = [{market: everything("1m")} for market in (*others, key)] if others else [{}, {key: everything("1m")}]
        for turn in range(50):
            desk.engine.watch(choices[turn % len(choices)])
            await asyncio.sleep(0.03 * (1 + turn % 9))
        await desk.watch(key)
        await asyncio.sleep(10)
        await desk.settle(key)
        assert face.subscriptions() == at_rest and face.connections_opened == 1
        assert within_budget(face)
        assert list(desk.hub.stores.markets) == [key]
        assert [referee.wrong for referee in referees] == [[]] * len(referees)
        for event in heard:
            if isinstance(event, events.TradesUpdate):
                true = {(trade.price, trade.quantity) for trade in desk.truth(event.market).trades}
                assert all((trade.price, trade.quantity) in true for trade in event.trades)


async def test_an_unlisted_market_gets_suggestions_and_disturbs_no_other(clock, key):
    async with rig(clock, key) as desk:
        desk.engine.watch(dict.fromkeys([key + "X", key], everything()))
        await desk.settle(key)
        health = desk.hub.market(key + "X").health
        assert health.status is Status.OFFLINE and key in health.remedy
