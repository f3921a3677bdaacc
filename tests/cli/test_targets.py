import asyncio

from tests.support.rig import make_engine, rig
from tui.cli import headless, targets
from tui.model.events import Resync, Source
from tui.net.causes import Reply, reply_failure
from tui.simulator.server import Simulator
from tui.workers.engine import Engine

KEY = "binance:BTC/USDT"


def start_a_slow_resync(r, seconds):
    r.sim.faces["binance"].faults.slow_rest(seconds, "depth")
    client = r.engine._connections.client(Source("binance", "market"))
    client.report(Resync(KEY, "a gap"))


async def test_a_target_that_goes_stale_while_history_loads_is_waited_for(clock, monkeypatch):
    monkeypatch.setattr(Engine, "loading_history", True)
    async with rig(clock, KEY) as r:
        await r.watch(KEY)
        asyncio.get_running_loop().call_later(2.5, start_a_slow_resync, r, 3)
        chosen = await targets.watch_until_live(r.engine, [KEY])
        assert not chosen.report_not_live(r.hub) and r.link("binance").resyncs == 1


async def test_a_resync_in_flight_when_the_listening_ends_may_finish(clock):
    async with rig(clock, KEY) as r:
        chosen = await targets.watch_until_live(r.engine, [KEY])
        asyncio.get_running_loop().call_later(2.9, start_a_slow_resync, r, 1)
        await targets.listen(r.engine, chosen, 3)
        assert not chosen.report_not_live(r.hub) and r.link("binance").resyncs == 1


async def test_an_expired_list_names_the_market_of_a_venue_that_is_down(clock, tmp_path):
    async with Simulator(now=clock, venues=["binance"], symbols=[KEY], running=False) as sim:
        for now in (clock, lambda: clock() + 30 * 86_400):
            async with headless.running(make_engine(sim.environment(), now, tmp_path)) as engine:
                assert (await targets.watch(engine, ["binance:btcusdt"])).markets == [KEY]
            sim.faces["binance"].faults.fail_rest(503, "", 99)


def test_a_missing_page_points_at_the_url_first():
    failure = reply_failure(Reply("http://127.0.0.1/x", 404, {}, "<html>"), "binance", private=False)
    assert failure.remedy.startswith("Check the URL settings in [venues.binance].")
