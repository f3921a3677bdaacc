"""What every market venue must do when its data stops, or comes late. A quiet market is neither."""

import asyncio

import pytest

from tests.conformance.markets import LISTED_MARKETS, MARKETS, face_of, keep_busy, within_budget
from tests.support.rig import rig
from tests.support.virtual_time import until
from tui.model.market import TICKER_ONLY, everything, venue_of
from tui.model.status import Status


def healths(desk, key):
    """A list that gathers each state which the book, or any of its streams, is in after an event."""
    seen = []

    def note(*_):
        store = desk.hub.market(key)
        seen.extend([store.health, *map(store.health_of, ("trades", "ticker", "candles"))])

    desk.hub.observe(note)
    return seen


async def test_a_quiet_market_stays_live(clock, key):
    async with rig(clock, key, running_market=False) as desk:
        await desk.watch(key)
        seen = healths(desk, key)
        await asyncio.sleep(200)
        assert len(seen) > 200 and all(health.live for health in seen)
        assert face_of(desk, key).connections_opened == 1


async def test_a_silent_socket_is_dropped(clock, key):
    async with rig(clock, key) as desk:
        await desk.watch(key)
        seen, began = healths(desk, key), clock()
        face_of(desk, key).faults.stall()
        await until(lambda: not desk.hub.market(key).health.live)
        assert clock() - began < 10
        await desk.settle(key)
        assert any("silent" in health.cause or "did not send" in health.cause for health in seen)


@pytest.mark.parametrize(
    ("kind", "channel"), [("book", "book"), ("trade", "trades"), ("ticker", "ticker"), ("candle", "candles")]
)
@pytest.mark.parametrize("how", ["mute", "ignore_subscriptions"])
async def test_one_dead_stream_is_found_and_mended(clock, key, kind, channel, how):
    if venue_of(key) == "o2" and kind in ("ticker", "candle"):
        pytest.skip("O2 has no such stream")
    async with rig(clock, key) as desk:
        faults = face_of(desk, key).faults
        if how == "mute":
            await desk.watch(key)
            await asyncio.sleep(3)
        getattr(faults, how)(kind)
        desk.engine.watch({key: everything("1m")})
        busy = asyncio.create_task(keep_busy(desk, key))
        await until(lambda: faults.effects[how] and desk.hub.market(key).want)
        await asyncio.sleep(1)

        def shown():
            store = desk.hub.market(key)
            return store.health if channel == "book" else store.health_of(channel)

        await until(lambda: shown().status in (Status.STALE, Status.UNVERIFIED), 7 if channel == "book" else 40)
        if how != "mute":
            faults.clear()
        await asyncio.sleep(60)
        seen = healths(desk, key)
        await asyncio.sleep(25)
        busy.cancel()
        assert all(health.live for health in seen)
        await desk.settle(key, timeout=1)


async def test_a_silent_book_that_cannot_be_audited_is_not_live(clock, key):
    async with rig(clock, key) as desk:
        store, faults = await desk.watch(key), face_of(desk, key).faults
        await asyncio.sleep(5)
        faults.fail_rest(500, n=1000)
        for kind in ("book", "trade", "ticker", "candle"):
            faults.mute(kind)
        await until(lambda: not store.health.live, 21)
        faults.clear()
        await desk.settle(key)


@pytest.mark.parametrize("late_by", [7, 180])
async def test_late_data_is_not_live(clock, key, late_by):
    async with rig(clock, key) as desk:
        await desk.watch(key)
        busy = asyncio.create_task(keep_busy(desk, key))
        await asyncio.sleep(15)
        face_of(desk, key).faults.delay(late_by)
        await asyncio.sleep(10)
        shown_live = 0
        for _ in range(200):
            await asyncio.sleep(0.3)
            shown_live += desk.hub.market(key).health.live
        assert shown_live == 0
        face_of(desk, key).faults.clear()
        busy.cancel()
        await desk.settle(key)


@pytest.mark.parametrize("skew", [30, -30])
async def test_a_wrong_local_clock_is_no_lag(clock, key, skew):
    async with rig(clock, key, client_clock=clock.skewed(skew)) as desk:
        await desk.watch(key)
        seen = healths(desk, key)
        await asyncio.sleep(15)
        measured = desk.link(venue_of(key)).measured
        assert all(health.live for health in seen)
        assert measured.lag < 1 and measured.clock_offset == pytest.approx(-skew, abs=1.1)


@pytest.mark.parametrize("jump", [8 * 3600, -3600])
async def test_sleep_or_a_clock_jump_starts_afresh(clock, key, jump):
    local = clock.skewed(0)
    async with rig(clock, key, client_clock=local) as desk:
        await desk.watch(key)
        await asyncio.sleep(6)
        seen = healths(desk, key)
        local.offset += jump
        await until(lambda: any("slept" in health.cause for health in seen), timeout=1.2)
        await desk.settle(key, timeout=5)
        assert face_of(desk, key).connections_opened == 2


@pytest.mark.parametrize("status", [429, 418])
async def test_every_call_waits_as_told_with_a_countdown(clock, key, status):
    async with rig(clock, key, venue_of(key)) as desk:
        face = face_of(desk, key)
        face.faults.fail_rest(status, {"code": -1003, "msg": "slow down"}, retry_after=45)
        desk.engine.watch({key: everything("1m")})
        await until(lambda: face.faults.effects["fail_rest"])
        began = clock()
        await asyncio.sleep(2)
        calls, link = len(face.requests), desk.link(venue_of(key))
        due = link.health.retry_at or link.measured.paused_until
        assert due == pytest.approx(began + 45, abs=1)
        desk.engine.watch_accounts([venue_of(key)])
        face.faults.disconnect()
        await asyncio.sleep(40)
        assert len(face.requests) == calls
        await desk.settle(key)


@pytest.mark.parametrize("key", LISTED_MARKETS)
async def test_many_markets_reconnect_within_half_the_limit_and_the_visible_one_first(clock, key):
    venue = venue_of(key)
    others = [f"{venue}:C{n}/USDC" for n in range(100)]

    def add(sim):
        for other in others:
            sim.faces[venue].add_market(other.partition(":")[2], "10", "0.01", "1", levels=20)

    async with rig(clock, key, prepare=add, running_market=False) as desk:
        face = face_of(desk, key)
        wants = {other: everything("1m") if n < 65 else TICKER_ONLY for n, other in enumerate(others)}
        desk.engine.watch({key: everything("1m")} | wants)
        await until(lambda: all(desk.hub.market(other).health.live for other in others[:65]), 200, every=0.5)
        heard = desk.listen()
        face.faults.disconnect()
        await until(lambda: not desk.book_is_true(key))
        await until(lambda: desk.book_is_true(key))
        assert next(event.market for event in heard if type(event).__name__ == "BookSnapshot") == key
        assert within_budget(face)


@pytest.mark.parametrize(
    ("status", "body", "words"),
    [(451, {"code": 0, "msg": "restricted"}, "region"), (502, "<html>", "web page"), (200, "", "empty reply")],
)
async def test_a_failing_venue_is_named_and_disturbs_no_other(clock, key, status, body, words):
    async with rig(clock, *MARKETS, running_market=False) as desk:
        faults = face_of(desk, key).faults
        faults.fail_rest(status, body, n=1000)
        others = [other for other in MARKETS if other != key]
        desk.engine.watch(dict.fromkeys(MARKETS, everything("1m")))
        store = lambda: desk.hub.market(key)  # noqa: E731
        await until(lambda: words in store().health.cause + "".join(store().notes.values()), 10)
        assert (store().health.status is Status.OFFLINE) == (status == 451)
        await until(lambda: all(map(desk.book_is_true, others)), 10)
        assert [face_of(desk, other).connections_opened for other in others] == [1, 1, 1]


@pytest.mark.parametrize("key", [*MARKETS, "clearstreet:AAPL"])
async def test_a_dead_account_stream_is_found_and_mended(clock, key):
    venue = venue_of(key)
    async with rig(clock, key) as desk:
        account = await desk.watch_account(venue)
        await asyncio.sleep(70)
        assert account.link.connections == 1
        face_of(desk, key).faults.mute("account")
        await until(lambda: account.link.connections == 2 and account.health.live, 130, every=0.5)


async def test_a_book_left_while_its_stream_was_suspected_is_live_when_opened_again(clock, key):
    async with rig(clock, key, running_market=False) as desk:
        store, truth = await desk.watch(key), desk.truth(key)
        face_of(desk, key).faults.drop("book")
        price, size = truth.bids(1)[0]
        truth.set_level("bid", price, size * 2)
        await until(lambda: store.stopped.get("book"))
        desk.engine.watch({key: TICKER_ONLY})
        await until(lambda: not store.want.book)
        await desk.watch(key)
        assert desk.book_is_true(key)
