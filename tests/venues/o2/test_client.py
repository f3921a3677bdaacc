import asyncio
from itertools import pairwise

import pytest

from tests.support.rig import rig
from tests.support.virtual_time import until
from tui.model.market import TICKER_ONLY, Want, everything
from tui.model.status import Status

SYMBOL = "ETH/USDC"
KEY = f"o2:{SYMBOL}"


def setting(**options):
    return {f"STABYL_TUI_O2_{name.upper()}": str(value) for name, value in options.items()}


def forms(**switches):
    def prepare(sim):
        for name, value in switches.items():
            setattr(sim.faces["o2"].forms, name, value)

    return prepare


def calls(face, name):
    return [call for call in face.requests if call.path.endswith(f"/{name}")]


def statuses(live):
    """A set that gathers the book's status after every event from now on."""
    seen = set()
    live.hub.observe(lambda _source, _event: seen.add(live.hub.market(KEY).health.status))
    return seen


def candles_are_true(live):
    shown = [(c.time, c.open, c.high, c.low, c.close, c.volume) for c in live.hub.market(KEY).candles("1m").candles]
    return shown[-5:] == [(c.time, c.open, c.high, c.low, c.close, c.volume) for c in live.truth(KEY).candles("1m", 5)]


DOCUMENTED = forms(
    absolute_depth=True, snapshot_key="view", taker_side=True, trade_time="ns", numbers=True, bare_ids=True
)


@pytest.mark.parametrize(("prepare", "side"), [(None, "maker"), (DOCUMENTED, "taker")], ids=["sdk", "documentation"])
async def test_book_tape_candles_and_ticker_follow_the_market_and_audits_never_show(clock, prepare, side):
    async with rig(clock, KEY, prepare=prepare, variables=setting(trade_side=side)) as live:
        store, face = await live.watch(KEY), live.sim.faces["o2"]
        seen = statuses(live)
        await asyncio.sleep(50)
        await live.settle(KEY, timeout=0)
        assert seen == {Status.LIVE}
        assert store.book.loads == 4
        assert [(t.id, t.side, t.quantity) for t in store.tape.trades[-30:]] == [
            (face.wire_id(t.id), t.side, t.quantity) for t in list(live.truth(KEY).trades)[-30:]
        ]
        assert candles_are_true(live)
        await until(lambda: store.ticker.current.last == live.truth(KEY).last_price, 7)
        assert (face.breaches, face.connections_opened, live.link("o2").last_error) == ([], 1, "")


async def test_the_audit_bounds_a_loss_and_drains_the_old_subscription_first(clock):
    async with rig(clock, KEY, variables=setting(audit_every=3)) as live:
        await live.watch(KEY)
        face = live.sim.faces["o2"]
        await asyncio.sleep(20)
        subscribed = [call.time for call in calls(face, "subscribe_depth")]
        assert [round(later - time) for time, later in pairwise(subscribed)] == [3] * 6
        sent = [call.path.rpartition("/")[2] for call in face.requests if call.method == "MESSAGE"]
        left = sent.index("unsubscribe_depth")
        assert sent[left : left + 3] == ["unsubscribe_depth", "PING", "subscribe_depth"]
        live.sim.pause()
        face.faults.drop("book")
        live.truth(KEY).set_level("buy", live.truth(KEY).bids(1)[0][0], "77")
        await asyncio.sleep(0.2)
        assert not live.book_is_true(KEY)
        await until(lambda: live.book_is_true(KEY), 3.5)


async def test_a_book_whose_audit_goes_unanswered_stops_reading_live(clock):
    async with rig(clock, KEY, running_market=False) as live:
        store, face = await live.watch(KEY), live.sim.faces["o2"]
        face.faults.ignore_subscriptions("book")
        await until(lambda: calls(face, "unsubscribe_depth"))
        await until(lambda: not store.health.live, 1.3)
        assert store.book.bids


@pytest.mark.parametrize(
    "fault",
    [
        lambda face: face.faults.corrupt("book"),
        lambda face: face.faults.repeat("book"),
        lambda face: face.faults.cross_book(SYMBOL),
        lambda face: face.demand_resync(SYMBOL),
    ],
    ids=["unreadable", "repeated", "crossed", "asked for"],
)
async def test_a_fault_is_mended_at_once_on_the_same_connection(clock, fault):
    async with rig(clock, KEY) as live:
        store, face = await live.watch(KEY), live.sim.faces["o2"]
        fault(face)
        await until(lambda: store.book.loads == 2, 3)
        await live.settle(KEY, timeout=0)
        assert face.connections_opened == 1


@pytest.mark.parametrize("frequency", ["100ms", "500ms", "1s", "3s"])
async def test_the_depth_view_stays_live_with_one_subscription(clock, frequency):
    async with rig(clock, KEY, variables=setting(depth_view=frequency)) as live:
        store, face = await live.watch(KEY), live.sim.faces["o2"]
        seen = statuses(live)
        await asyncio.sleep(10 if frequency == "100ms" else 35)
        live.sim.pause()
        await until(lambda: live.book_is_true(KEY, depth=10), 4)
        assert seen == {Status.LIVE}
        assert store.book.loads > 10
        assert [call.query["frequency"] for call in calls(face, "subscribe_depth_view")] == [frequency]
        live.engine.watch({KEY: TICKER_ONLY})
        await until(lambda: face.subscriptions() == [set()], 2)


async def test_a_quiet_market_stays_live_on_text_pings(clock):
    async with rig(clock, KEY, running_market=False, variables=setting(audit_every=0)) as live:
        await live.watch(KEY)
        seen, face = statuses(live), live.sim.faces["o2"]
        face.send_turbo_book(SYMBOL)
        await asyncio.sleep(130)
        assert (seen, face.connections_opened) == ({Status.LIVE}, 1)
        assert live.book_is_true(KEY)
        assert live.link("o2").measured.round_trip is not None


async def test_candles_and_the_tape_share_one_subscription(clock):
    async with rig(clock, KEY, running_market=False) as live:
        await live.watch(KEY, intervals=("1m", "1h"))
        face = live.sim.faces["o2"]
        live.engine.watch({KEY: Want(intervals=frozenset({"1m"}))})
        await asyncio.sleep(2)
        assert face.subscriptions() == [{f"trades.{face.pair(SYMBOL).id}"}]
        live.truth(KEY).take("buy", "0.5")
        await until(lambda: candles_are_true(live), 0.3)
        live.engine.watch({KEY: TICKER_ONLY})
        await until(lambda: face.subscriptions() == [set()], 2)
        assert live.link("o2").last_error == ""


async def test_a_lost_trade_comes_in_with_the_next_reading_of_bars(clock):
    async with rig(clock, KEY, running_market=False) as live:
        await live.watch(KEY)
        await until(lambda: candles_are_true(live))
        live.sim.faces["o2"].faults.drop("trade")
        live.truth(KEY).take("buy", "0.0001")
        await asyncio.sleep(1)
        assert not candles_are_true(live)
        await until(lambda: candles_are_true(live), 25)


async def test_older_bars_join_without_a_gap(clock):
    async with rig(clock, KEY, running_market=False) as live:
        store = await live.watch(KEY)
        first = (await until(lambda: store.candles("1m").candles))[0].time
        live.engine.watch({KEY: everything("1m") | Want(older=("1m", first))})
        await until(lambda: len(store.candles("1m").candles) == 1000, 5)
        assert [c.time for c in store.candles("1m").candles] == [c.time for c in live.truth(KEY).candles("1m", 1000)]


async def test_many_watched_markets_cost_one_request_a_second_and_the_open_one_leads(clock):
    def prepare(sim):
        for number in range(20):
            sim.faces["o2"].add_market(f"C{number}/USDC", "10", "0.01", "0.1", levels=2)

    async with rig(clock, KEY, prepare=prepare, running_market=False) as live:
        face = live.sim.faces["o2"]
        keys = [f"o2:C{number}/USDC" for number in range(20)]
        live.engine.watch({KEY: everything()} | dict.fromkeys(keys, TICKER_ONLY))
        await until(lambda: all(live.hub.market(key).ticker.current for key in keys), 8)
        before = len(calls(face, "ticker"))
        await asyncio.sleep(60)
        polled = [call.query["market_id"] for call in calls(face, "ticker")[before:]]
        assert (len(polled) <= 60, len(set(polled)), face.breaches) == (True, 21, [])
        assert polled.count(face.pair(SYMBOL).id) >= 6


async def test_code_1003_pauses_every_call_and_the_ticker_says_so(clock):
    async with rig(clock, KEY, running_market=False) as live:
        store, face = await live.watch(KEY), live.sim.faces["o2"]
        await until(lambda: store.ticker.current)
        face.faults.fail_rest(400, '{"code":1003,"message":"slow down"}', path="ticker")
        await until(lambda: "fewer requests" in store.notes.get("ticker", ""), 7)
        await until(lambda: live.link("o2").measured.paused_until, 2)
        await until(lambda: not store.notes["ticker"], 10)
        assert store.health.live


async def test_code_1004_is_a_region_block(clock):
    def prepare(sim):
        sim.faces["o2"].faults.fail_rest(403, '{"code":1004,"message":"no"}')

    async with rig(clock, KEY, prepare=prepare, running_market=False) as live:
        live.engine.watch({KEY: everything()})
        await until(lambda: live.link("o2").health.status is Status.OFFLINE, 2)
        assert "does not serve this region" in live.link("o2").health.cause
