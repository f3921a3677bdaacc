import asyncio

import pytest

from tests.support.rig import make_engine, rig
from tests.support.virtual_time import until
from tests.venues.binance.samples import KEY as BTC
from tui.cli.headless import running
from tui.model import events
from tui.model.market import Want, everything
from tui.model.status import Status
from tui.settings.config import load_settings
from tui.simulator.calls import Call
from tui.venues import SCHEMAS
from tui.venues.binance import lifetime

KEY, OTHER = "binance:ETH/BTC", "binance:BNB/USDT"


def calls(r, ending):
    return [call for call in r.sim.faces["binance"].requests if call.path.endswith(ending)]


async def test_history_and_streams_make_the_true_market(clock):
    async with rig(clock, KEY) as r:
        market, truth = await r.watch(KEY), r.truth(KEY)
        await asyncio.sleep(10)
        await r.settle(KEY)
        await asyncio.sleep(3)
        shown = [(c.time, c.close, c.volume) for c in market.candles("1m").candles[-400:]]
        assert shown == [(c.time, c.close, c.volume) for c in truth.candles("1m", 400)]
        assert len(market.tape.trades) > 50
        assert market.tape.last.price == market.ticker.current.last == truth.trades[-1].price
        oldest = market.candles("1m").candles[0].time
        r.engine.watch({KEY: everything("1m") | Want(older=("1m", oldest))})
        await until(lambda: market.candles("1m").index_at(oldest) == 500)


async def test_diffs_are_kept_while_a_slow_snapshot_comes_and_a_gap_fetches_another(clock):
    async with rig(clock, KEY, prepare=lambda sim: sim.faces["binance"].faults.slow_rest(3, "depth")) as r:
        market = await r.watch(KEY)
        r.sim.faces["binance"].faults.drop("book")
        await until(lambda: market.health.status is Status.STALE)
        await until(lambda: market.health.live)
        await r.settle(KEY, 0)
        assert len(calls(r, "depth")) == 2


async def test_the_known_book_ends_at_its_edge_and_is_refreshed_before_the_market_gets_there(clock):
    async with rig(clock, BTC, running_market=False, variables={"STABYL_TUI_BINANCE_DEPTH": "100"}) as r:
        market, truth = await r.watch(BTC), r.truth(BTC)
        assert market.book.bids.edge == truth.bids(100)[-1][0]
        truth.set_level("bid", truth.bids(150)[-1][0], "9")
        await asyncio.sleep(1)
        assert list(market.book.bids) == truth.bids(100)
        truth.take("sell", sum(size for _, size in truth.bids(80)))
        await until(lambda: market.book.loads == 2, 2)
        assert list(market.book.bids) == truth.bids(100) and r.link("binance").gaps == 0


async def test_fast_switching_stays_on_one_socket_and_within_the_limits(clock):
    async with rig(clock, KEY, OTHER) as r:
        for turn in range(100):
            r.engine.watch({(KEY, OTHER)[turn % 2]: everything("1m")})
            await asyncio.sleep(0.1)
        await r.settle(OTHER)
        face = r.sim.faces["binance"]
        [topics] = face.subscriptions()
        assert topics == {f"bnbusdt@{name}" for name in ("depth@100ms", "aggTrade", "kline_1m", "ticker")}
        assert (face.breaches, face.connections_opened) == ([], 1)


async def test_a_shutdown_notice_reconnects_at_once(clock):
    async with rig(clock, KEY, running_market=False) as r:
        await r.watch(KEY)
        await asyncio.sleep(6)
        r.sim.faces["binance"].server_shutdown(notice=60)
        await until(lambda: r.link("binance").connections == 2 and r.book_is_true(KEY), 0.5)
        assert "restarting" in r.link("binance").last_error


async def test_the_connection_is_renewed_before_the_daily_cut_and_survives_the_cut_too(clock, monkeypatch):
    assert lifetime.RENEW_AFTER < 24 * 3600
    monkeypatch.setattr(lifetime, "RENEW_AFTER", 20.0)
    async with rig(clock, KEY, running_market=False) as r:
        link = r.link("binance")
        await r.watch(KEY)
        await until(lambda: link.connections == 2 and r.book_is_true(KEY), 20.5)
        assert "24-hour" in link.last_error
        r.sim.faces["binance"].cut_at_24_hours()
        await until(lambda: link.connections == 3 and r.book_is_true(KEY), 3)


@pytest.mark.parametrize(("environment", "limit"), [("production", 6000), ("us", 1200)])
async def test_resyncs_spend_at_most_half_the_weight(clock, environment, limit):
    keys = [KEY, OTHER, "binance:XRP/USDT", "binance:DOGE/USDT"]
    variables = {"STABYL_TUI_BINANCE_DEPTH": "5000", "STABYL_TUI_BINANCE_ENVIRONMENT": environment}
    async with rig(clock, *keys, running_market=False, variables=variables) as r:
        face = r.sim.faces["binance"]
        face.us = environment == "us"
        r.engine.watch(dict.fromkeys(keys, Want(book=True)))
        for _ in range(25):
            await asyncio.sleep(2)
            face.faults.inject("unreadable")
        assert limit / 4 < 250 * len(calls(r, "depth")) <= limit / 2 and not face.breaches


async def test_weight_used_by_other_programs_pauses_requests(clock):
    async with rig(clock, KEY, running_market=False) as r:
        face = r.sim.faces["binance"]
        await r.watch(KEY)
        await asyncio.sleep(60 - clock() % 60 + 1)
        face.limit.spend(Call(clock(), "GET", "/bot", {}), 5500)
        await r.watch(KEY, intervals=["5m"])
        await until(lambda: r.link("binance").measured.paused_until)
        requests = len(face.requests)
        face.faults.inject("unreadable")
        await asyncio.sleep(50)
        assert len(face.requests) == requests and "nearly used up" in r.hub.market(KEY).health.cause
        await until(lambda: r.book_is_true(KEY), 15)


@pytest.mark.parametrize(("environment", "filtered"), [("testnet", True), ("us", False)])
async def test_environments(clock, environment, filtered):
    variables = {"STABYL_TUI_BINANCE_ENVIRONMENT": environment}
    urls = load_settings(SCHEMAS, environ=variables, use_file=False).venues["binance"].urls
    assert all({"testnet": "testnet.binance.vision", "us": ".binance.us"}[environment] in url for url in urls.values())
    async with rig(clock, KEY, variables=variables, running_market=False) as r:
        r.sim.faces["binance"].us = environment == "us"
        await r.watch(KEY)
        assert r.book_is_true(KEY) and ("symbolStatus" in calls(r, "exchangeInfo")[0].query) == filtered


async def test_the_market_list_is_cached_until_it_is_old_or_damaged(clock, tmp_path):
    async with rig(clock, KEY, running_market=False) as r:

        async def start(now):
            async with running(make_engine(r.sim.environment(), now, tmp_path)) as engine:
                heard = []
                engine.hub.observe(lambda _source, event: heard.append(event))
                await engine.load_markets("binance")
                return len(calls(r, "exchangeInfo")), [e.markets for e in heard if isinstance(e, events.MarketsListed)]

        _, markets = await start(clock)
        assert [(m.key, m.tick) for m in markets[0]] == [(KEY, r.truth(KEY).tick)]
        assert await start(clock.skewed(3600)) == (1, markets)
        next(tmp_path.iterdir()).write_text("{")
        assert await start(clock) == (2, markets)
        assert await start(clock.skewed(7 * 3600)) == (3, markets)
