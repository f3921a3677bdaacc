import asyncio
from decimal import Decimal

import pytest

from tests.conformance.markets import Referee
from tests.support.rig import rig
from tests.support.virtual_time import until
from tests.venues.toobit.samples import PERP, SPOT, USDC_PERP
from tui.model import events
from tui.model.events import Source
from tui.model.market import TICKER_ONLY, Want, everything

DOGE = "toobit:DOGE/USDT:USDT"


def sent(face, event):
    return [(call.query["topic"], call.query["symbol"]) for call in face.requests if call.path == f"/ws/{event}"]


def bars(candles):
    return [(bar.time, bar.open, bar.high, bar.low, bar.close, bar.volume) for bar in candles]


@pytest.mark.parametrize(("key", "integers"), [(SPOT, "usual"), (PERP, "strings"), (USDC_PERP, "numbers")])
async def test_a_market_equals_the_venues_in_coins(clock, key, integers):
    async with rig(clock, key, prepare=lambda sim: setattr(sim.faces["toobit"].forms, "integers", integers)) as r:
        store, truth, face = await r.watch(key), r.truth(key), r.sim.faces["toobit"]
        await asyncio.sleep(8)
        await r.settle(key)
        await asyncio.sleep(2)
        true_trades = [(face.wire_id(t.id), t.price, t.quantity, t.side) for t in list(truth.trades)[-60:]]
        assert [(t.id, t.price, t.quantity, t.side) for t in store.tape.trades[-60:]] == true_trades
        assert bars(store.candles("1m").candles[-300:]) == bars(truth.candles("1m", 300))
        assert (store.ticker.current.last, store.ticker.current.volume) == (truth.last_price, truth.ticker().volume)
        assert sent(face, "sub")[0][0] == "diffDepth"
        assert (r.link("toobit").gaps, r.link("toobit").last_error, face.breaches) == (0, "", [])


async def test_mark_price_is_streamed_and_funding_is_polled(clock):
    async with rig(clock, PERP, running_market=False) as r:
        store, found = await r.watch(PERP), r.sim.faces["toobit"].instrument("BTC/USDT:USDT")
        await until(lambda: store.ticker.funding_rate == found.funding_rate and store.ticker.mark == found.mark_price)
        before, found.funding_rate = found.mark_price, Decimal("-0.0003")
        r.sim.step(50)
        await until(lambda: store.ticker.mark == found.mark_price != before, 3)
        await until(lambda: store.ticker.funding_rate == Decimal("-0.0003"), 65)
        assert store.ticker.next_funding > clock()


async def test_a_market_is_live_without_its_extras(clock):
    async with rig(
        clock, PERP, prepare=lambda sim: sim.faces["toobit"].faults.fail_rest(404, "", 9, "fundingRate")
    ) as r:
        store = await r.watch(PERP)
        await until(lambda: store.ticker.current and "fundingRate" in r.link("toobit").last_error, 3)
        assert store.health.live


async def test_a_lost_delta_brings_a_fresh_snapshot_on_the_same_socket(clock):
    async with rig(clock, PERP) as r:
        await r.watch(PERP)
        await asyncio.sleep(2)
        r.sim.faces["toobit"].faults.drop("book")
        await until(lambda: r.link("toobit").resyncs == 1, 2)
        await r.settle(PERP, 1)
        assert r.link("toobit").connections == 1


async def test_the_loss_of_the_very_first_delta_never_shows_a_wrong_book(clock):
    async with rig(clock, PERP, running_market=False) as r:
        store, truth = await r.watch(PERP), r.truth(PERP)
        await asyncio.sleep(5)
        referee = Referee(r, PERP, depth=1000)
        r.sim.faces["toobit"].faults.drop("book")
        truth.set_level("bid", "80000", "7")
        r.sim.resume()
        await until(lambda: store.book.bids.size_at(Decimal(80000)) == 7, 1)
        await asyncio.sleep(8)
        await r.settle(PERP, 1)
        assert referee.checks > 10 and referee.wrong == []
        assert (store.book.loads, store.link.gaps, store.link.connections) == (2, 0, 1)


async def test_a_late_snapshot_is_not_live_though_no_delta_follows_it(clock):
    async with rig(clock, PERP, running_market=False, prepare=lambda sim: sim.faces["toobit"].faults.delay(7)) as r:
        r.engine.watch({PERP: everything()})
        await until(lambda: r.hub.market(PERP).book.loads)
        assert "late" in r.hub.market(PERP).health.cause


async def test_whole_books_can_stand_in_for_deltas(clock):
    async with rig(clock, SPOT, variables={"STABYL_TUI_TOOBIT_BOOK_STREAM": "depth"}) as r:
        await r.watch(SPOT)
        await asyncio.sleep(3)
        await r.settle(SPOT, 1)
        assert "diffDepth" not in dict(sent(r.sim.faces["toobit"], "sub"))


async def test_replayed_trades_are_history_and_count_once(clock):
    async with rig(clock, PERP, running_market=False) as r:
        heard, store = r.listen(), await r.watch(PERP)
        await until(lambda: store.tape.trades)
        r.sim.faces["toobit"].faults.disconnect("market")
        updates = await until(lambda: (u := [e for e in heard if isinstance(e, events.TradesUpdate)])[1:] and u)
        assert [(len(update.trades), update.history) for update in updates] == [(60, True), (0, True)]


async def test_older_candles_join_on(clock):
    async with rig(clock, PERP, running_market=False) as r:
        store = await r.watch(PERP)
        first = await until(lambda: store.candles("1m").loaded and list(store.candles("1m").candles))
        r.engine.watch({PERP: Want(True, True, frozenset({"1m"}), ("1m", first[0].time))})
        await until(lambda: len(store.candles("1m").candles) > len(first))
        shown = store.candles("1m").candles
        assert bars(shown) == bars(r.truth(PERP).candles("1m", len(shown)))


@pytest.mark.parametrize("pause", [0.02, 0.35])
async def test_fifty_switches_keep_the_limit_and_leak_nothing(clock, pause):
    keys = [SPOT, PERP, USDC_PERP, DOGE]
    async with rig(clock, *keys, running_market=False) as r:
        face = r.sim.faces["toobit"]
        face.forms.server_ping_seconds = 1
        await r.watch(DOGE)
        for turn in range(50):
            await asyncio.sleep(pause)
            r.engine.watch({keys[turn % 4]: everything("1m")})
        await asyncio.sleep(0.01)
        await until(lambda: r.book_is_true(PERP), 1)
        await asyncio.sleep(8)
        topics = ("diffDepth", "trade", "kline_1m", "realtimes", "markPrice")
        assert face.subscriptions() == [{f"{topic}.BTC-SWAP-USDT" for topic in topics}]
        assert (face.breaches, face.connections_opened) == ([], 1)


async def test_a_watchlist_is_one_message_a_topic(clock):
    async with rig(clock, SPOT, PERP, DOGE, running_market=False) as r:
        r.engine.watch(dict.fromkeys((SPOT, PERP, DOGE), TICKER_ONLY))
        await asyncio.sleep(3)
        assert sent(r.sim.faces["toobit"], "sub") == [
            ("realtimes", "BTCUSDT,BTC-SWAP-USDT,DOGE-SWAP-USDT"),
            ("markPrice", "BTC-SWAP-USDT,DOGE-SWAP-USDT"),
        ]


async def test_a_symbol_that_the_socket_refuses_is_found_and_named(clock):
    async with rig(clock, PERP, DOGE, running_market=False) as r:
        face = r.sim.faces["toobit"]
        await r.engine.load_markets("toobit")
        del face.by_name["DOGE-SWAP-USDT"]
        r.engine.watch(dict.fromkeys((PERP, DOGE), Want(trades=True)))
        await until(lambda: "not answered" in r.hub.market(DOGE).notes.get("trades", ""), 15)
        assert ("trade", "DOGE-SWAP-USDT") in sent(face, "sub")
        assert (r.hub.market(PERP).notes, face.connections_opened) == ({}, 1)


async def test_pings_go_both_ways_on_every_socket(clock):
    async with rig(clock, SPOT, running_market=False) as r:
        face = r.sim.faces["toobit"]
        face.forms.server_ping_seconds, face.forms.echoed_pong = 5, True
        await r.watch(SPOT)
        await r.watch_account("toobit")
        await asyncio.sleep(70)
        assert (face.connections_opened, len(face.connections)) == (4, 4)
        assert all(r.hub.link(Source("toobit", role)).measured.round_trip is not None for role in ("market", "account"))


async def test_late_data_is_not_live(clock):
    async with rig(clock, PERP) as r:
        store = await r.watch(PERP)
        r.sim.faces["toobit"].faults.delay(6)
        await until(lambda: "late" in store.health.cause, 15)
        assert r.link("toobit").health.status == "stale"


async def test_the_rate_limit_code_pauses_requests_whatever_the_status(clock):
    refusal = '{"code":-1003,"msg":"Too many requests."}'
    async with rig(clock, SPOT, running_market=False) as r:
        r.sim.faces["toobit"].faults.fail_rest(200, refusal, path="klines")
        store, started = await r.watch(SPOT), clock()
        await until(lambda: store.candles("1m").loaded, 90, every=1)
        assert clock() - started >= 60


async def test_the_confirmation_waits_behind_the_other_streams(clock):
    async with rig(clock, PERP) as r:
        await r.watch(PERP)
        await asyncio.sleep(3)
        topics = [topic for topic, _ in sent(r.sim.faces["toobit"], "sub")]
        assert topics[:4] == ["diffDepth", "trade", "kline_1m", "realtimes"] and topics.count("diffDepth") == 2


async def test_a_held_delta_ends_the_live_status_within_a_second_of_silence(clock):
    async with rig(clock, SPOT, running_market=False) as r:
        store, face = await r.watch(SPOT), r.sim.faces["toobit"]
        await asyncio.sleep(2)
        face.faults.ignore_subscriptions("book")
        heard = r.listen()
        r.truth(SPOT).set_level("bid", r.truth(SPOT).bids(1)[0][0], "77")
        await until(lambda: any(isinstance(event, events.Resync) for event in heard), 2)
        await until(lambda: not store.health.live, 1.1)
        await until(lambda: store.book.bids.top(1)[0][1] == 77, 1)
