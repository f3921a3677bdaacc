import asyncio

import pytest

from tests.support.rig import rig
from tests.support.virtual_time import until
from tests.venues.stabyl.samples import BOOK, KEY
from tui.model import events
from tui.model.market import Want, everything
from tui.model.status import Status
from tui.settings.vault import Vault
from tui.simulator.stabyl.topics import Topics
from tui.venues.stabyl import VENUE

with_and_without_key = pytest.mark.parametrize("keys", [True, False], ids=["key", "no key"])


def switch(**switches):
    return lambda sim: vars(sim.faces["stabyl"]).update(switches)


def calls(r, part):
    return [call for call in r.sim.faces["stabyl"].requests if part in call.path]


def subscriptions(r):
    return [call.query for call in calls(r, "/ws/subscribe")]


def change(r, size):
    r.truth(KEY).set_level("bid", r.truth(KEY).bids(1)[0][0], size)


async def lose_a_batch(r):
    """In a still market, so that nothing but a snapshot can put it right."""
    r.sim.pause()
    change(r, "1")
    await asyncio.sleep(0.2)
    r.sim.faces["stabyl"].faults.drop("book")
    change(r, "2")
    price, size = r.truth(KEY).asks(1)[0]
    r.truth(KEY).set_level("ask", price, size + 1)
    await asyncio.sleep(0.2)


async def test_with_a_key_history_loads_and_the_socket_stays_public(clock):
    async with rig(clock, KEY) as r:
        market = await r.watch(KEY, intervals=VENUE.intervals)
        await until(lambda: market.ticker.current and all(market.candles(i).loaded for i in VENUE.intervals))
        await r.settle(KEY)
        truth = r.truth(KEY)
        assert [(t.price, t.quantity) for t in market.tape.trades[-100:]] == [
            (t.price, t.quantity) for t in list(truth.trades)[-100:]
        ]
        for interval in VENUE.intervals:
            shown = [(c.time, c.close, c.volume) for c in market.candles(interval).candles[-50:]]
            assert shown == [(c.time, c.close, c.volume) for c in truth.candles(interval, 50)]
        assert [call.query for call in calls(r, "/ws") if call.method == "SOCKET"] == [{}]
        assert not any(market.notes.values())


async def test_older_candles_load_on_request(clock):
    async with rig(clock, KEY) as r:
        market = await r.watch(KEY)
        await until(lambda: market.candles("1m").loaded)
        oldest = market.candles("1m").candles[0].time
        r.engine.watch({KEY: everything("1m") | Want(older=("1m", oldest))})
        await until(lambda: market.candles("1m").index_at(oldest) == 500)


async def test_without_a_key_it_works_and_says_what_a_key_adds(clock):
    async with rig(clock, KEY, keys=False) as r:
        market = await r.watch(KEY)
        await until(lambda: market.tape.trades and market.candles("1m").candles and market.ticker.current)
        assert "A key adds earlier trades" in market.notes["trades"]
        assert "A key adds earlier candles" in market.notes["candles"]
        assert not calls(r, "/partner")


async def test_public_data_does_not_wait_for_the_keyring(clock, monkeypatch):
    unlocked, lookup = asyncio.Event(), Vault.lookup

    async def prompt(*arguments):
        await unlocked.wait()
        return await lookup(*arguments)

    monkeypatch.setattr(Vault, "lookup", prompt)
    async with rig(clock, KEY) as r:
        market = await r.watch(KEY)
        await lose_a_batch(r)
        await until(lambda: r.book_is_true(KEY), 3)
        unlocked.set()
        await until(lambda: market.candles("1m").loaded, 3)


async def test_a_gap_with_a_key_is_mended_by_rest(clock):
    async with rig(clock, KEY) as r:
        await r.watch(KEY)
        r.sim.faces["stabyl"].faults.slow_rest(1, "snapshot")
        await lose_a_batch(r)
        market = r.hub.market(KEY)
        assert market.health.status is Status.UNVERIFIED and market.book.asks.top(1) == r.truth(KEY).asks(1)
        await until(lambda: r.book_is_true(KEY), 3)
        assert [call.path for call in calls(r, "snapshot")] == ["/v1/partner/exchange/orderbook/USD%2FNGN/snapshot"]
        assert len(subscriptions(r)) == 1


@pytest.mark.parametrize(("public_rest", "statuses", "subscribed"), [(False, [401], 3), (True, [200, 200], 1)])
async def test_without_a_key_rest_is_tried_until_it_refuses(clock, public_rest, statuses, subscribed):
    async with rig(clock, KEY, keys=False, prepare=switch(public_rest=public_rest)) as r:
        await r.watch(KEY)
        for _ in range(2):
            await lose_a_batch(r)
            await until(lambda: r.book_is_true(KEY), 4)
        assert [call.status for call in calls(r, "snapshot")] == statuses
        assert (len(subscriptions(r)), r.link("stabyl").connections) == (subscribed, 1)


async def test_nothing_depends_on_the_answer_to_unsubscribe(clock, monkeypatch):
    monkeypatch.setattr(Topics, "unsubscribe", lambda self, link, _: self._face.send_error(link, "BAD", "no"))
    async with rig(clock, KEY, keys=False) as r:
        await r.watch(KEY)
        market = await r.watch(KEY, intervals=["5m"])
        await until(lambda: market.candles("5m").candles)
        await lose_a_batch(r)
        await until(lambda: r.book_is_true(KEY), 3)
        assert list(market.series) == ["5m"] and r.link("stabyl").connections == 1


async def test_a_subscription_without_a_snapshot_leads_to_a_connection_without_resume(clock):
    async with rig(clock, KEY, keys=False) as r:
        face = r.sim.faces["stabyl"]
        await r.watch(KEY)
        face.omit_snapshots = True
        await lose_a_batch(r)
        await until(lambda: not face.connections)
        face.omit_snapshots = False
        await until(lambda: r.book_is_true(KEY), 5)
        assert r.link("stabyl").connections == 2 and "resume" not in subscriptions(r)[-1]


async def test_a_missing_snapshot_comes_from_rest_at_once(clock):
    async with rig(clock, KEY, prepare=switch(omit_snapshots=True)) as r:
        started = clock()
        await r.watch(KEY)
        assert clock() - started < 1 and len(calls(r, "snapshot")) == 1
        await r.settle(KEY, 1)


async def test_a_failing_rest_snapshot_falls_back_to_the_socket(clock):
    async with rig(clock, KEY) as r:
        await r.watch(KEY)
        r.sim.faces["stabyl"].faults.fail_rest(503, "{}", 99, "snapshot")
        await lose_a_batch(r)
        await until(lambda: r.book_is_true(KEY), 3)


async def test_a_full_book_in_the_stream_mends_a_loss(clock):
    async with rig(clock, KEY, running_market=False) as r:
        face = r.sim.faces["stabyl"]
        await r.watch(KEY)
        face.faults.drop("book")
        change(r, "7")
        face.send_full_book()
        change(r, "8")
        await until(lambda: r.book_is_true(KEY), 1)
        assert not calls(r, "snapshot")


@with_and_without_key
@pytest.mark.parametrize(("seq_skips", "most_snapshots"), [(False, 3), (True, 14)])
async def test_neither_kind_of_counter_loops_or_freezes(clock, keys, seq_skips, most_snapshots):
    async with rig(clock, KEY, keys=keys, prepare=switch(seq_skips=seq_skips)) as r:
        market = await r.watch(KEY)
        for _ in range(90):
            await asyncio.sleep(1)
            assert market.health.status in (Status.LIVE, Status.UNVERIFIED)
            assert (market.book.bids.top(20), market.book.asks.top(20)) in r.truth(KEY).recent_books(1.5, 20)
        assert market.book.loads <= most_snapshots and r.link("stabyl").connections == 1
        assert bool(r.link("stabyl").gaps) == seq_skips
        await r.settle(KEY)


@with_and_without_key
@pytest.mark.parametrize("fault", ["new_epoch", "connection_reset"])
async def test_a_restarted_stream_reloads_the_book(clock, keys, fault):
    async with rig(clock, KEY, keys=keys) as r:
        market = await r.watch(KEY)
        await asyncio.sleep(2)
        heard = r.listen()
        getattr(r.sim.faces["stabyl"], fault)()
        await until(lambda: market.book.loads == 2, 5)
        assert any(isinstance(e, events.Resync) and e.status is Status.STALE for e in heard)
        await r.settle(KEY, 1)


@pytest.mark.parametrize(
    ("keys", "resume", "whole"),
    [(False, "works", True), (False, "silent", False), (True, "silent", True), (True, "reset", True)],
)
async def test_trades_missed_in_an_outage(clock, keys, resume, whole):
    async with rig(clock, KEY, keys=keys, running_market=False) as r:
        face, truth = r.sim.faces["stabyl"], r.truth(KEY)
        market = await r.watch(KEY)
        truth.take("buy", "1")
        await asyncio.sleep(1)
        epoch = r.engine.pipeline.decoder(events.Source("stabyl", "market")).cursors.epoch
        face.silent_resume_failure = resume == "silent"
        face.faults.disconnect()
        if resume == "reset":
            face.new_epoch()
        truth.take("buy", "2")
        await until(lambda: r.link("stabyl").connections == 2 and r.book_is_true(KEY), 5)
        truth.take("buy", "3")
        await asyncio.sleep(2)
        asked = subscriptions(r)[1]["resume"]
        assert asked["epoch"] == epoch and {BOOK, "trades.USD_NGN"} <= asked["seq"].keys()
        assert [trade.quantity for trade in market.tape.trades[-3:]] == ([1, 2, 3] if whole else [1, 3])
        assert bool(market.tape.holes) != whole and r.book_is_true(KEY)


async def test_a_lost_trade_is_fetched(clock):
    async with rig(clock, KEY, running_market=False) as r:
        market = await r.watch(KEY)
        for size in "123":
            await asyncio.sleep(1)
            r.sim.faces["stabyl"].faults.drop("trade", int(size == "2"))
            r.truth(KEY).take("buy", size)
        await until(lambda: [trade.quantity for trade in market.tape.trades[-3:]] == [1, 2, 3], 2)


async def test_a_refused_key_leaves_market_data_running(clock):
    async with rig(clock, KEY, variables={"STABYL_TUI_STABYL_API_KEY": "sb_test_wrong"}) as r:
        market = await r.watch(KEY)
        await until(lambda: "refused the key" in market.notes.get("trades", ""))
        refusals = len(calls(r, "/partner"))
        await lose_a_batch(r)
        await until(lambda: r.book_is_true(KEY), 3)
        assert len(calls(r, "/partner")) == refusals and r.link("stabyl").connections == 1
