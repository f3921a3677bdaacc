import asyncio
import json
from decimal import Decimal

import pytest
from aiohttp import WSMsgType

from tests.simulator.rig import ask, frames, messages, rig
from tests.support.virtual_time import until

DEPTH = "/ws/btcusdt@depth@100ms"
BOTH = DEPTH + "/btcusdt@aggTrade"


@pytest.mark.parametrize(
    ("fault", "expected"), [("drop", [2, 3]), ("repeat", [1, 1, 2, 3]), ("reorder", [2, 1, 3])], ids=str
)
async def test_a_frame_is_lost_repeated_or_late(clock, fault, expected):
    async with rig(clock, "binance") as r:
        socket, start = await r.connect(DEPTH), r.market.sequence
        getattr(r.faults, fault)("book")
        assert r.faults.count == 0
        r.nudge(3)
        assert [message["u"] - start for message in await messages(socket)] == expected
        assert r.faults.effects == {fault: 1}


async def test_a_fault_waits_for_its_kind_and_symbol(clock):
    async with rig(clock, "binance") as r:
        r.face.add_market("ABC/USDT", "5", "0.01", "1")
        socket = await r.connect(DEPTH)
        r.faults.drop("trade")
        r.faults.drop("book", symbol="ABC/USDT")
        r.nudge()
        assert (len(await messages(socket)), r.faults.count) == (1, 0)


async def test_corrupt_and_injected_text(clock):
    async with rig(clock, "binance") as r:
        socket = await r.connect(DEPTH)
        r.faults.inject("for another socket", socket="account")
        r.faults.inject("hello")
        r.faults.corrupt("book")
        r.nudge()
        hello, cut = await frames(socket)
        assert hello.data == "hello" and cut.data.startswith('{"e":"depthUpdate"')
        with pytest.raises(json.JSONDecodeError):
            json.loads(cut.data)


async def test_a_disconnect_strikes_one_kind_of_socket_and_frees_its_topics(clock):
    async with rig(clock, "binance") as r:
        market, account = await r.connect(DEPTH), await r.connect("/ws-api/v3")
        assert r.face.subscriptions() == [{"btcusdt@depth@100ms"}, set()]
        r.faults.disconnect("market")
        await frames(market), await frames(account)
        assert (market.close_code, account.closed) == (1006, False)
        assert (r.face.subscriptions(), r.face.audience("BTC/USDT"), r.face.connections_opened) == ([set()], {}, 2)


async def test_a_stalled_socket_sends_nothing_until_cleared(clock):
    async with rig(clock, "binance") as r:
        stalled = await r.connect(DEPTH, autoping=False)
        r.faults.stall()
        fresh = await r.connect(DEPTH)
        r.nudge()
        await stalled.ping(b"x")
        assert len(await messages(fresh)) == 1
        assert (await frames(stalled, 100), stalled.closed) == ([], False)
        r.faults.clear()
        assert [frame.type for frame in await frames(stalled)][:2] == [WSMsgType.TEXT, WSMsgType.PONG]


@pytest.mark.parametrize(("stalled", "close_code"), [(False, 1000), (True, 1006)])
async def test_a_stalled_socket_leaves_a_close_frame_unanswered(clock, stalled, close_code):
    async with rig(clock, "binance") as r:
        socket = await r.connect(DEPTH)
        if stalled:
            r.faults.stall()
        await socket.close()
        await until(lambda: not r.face.connections)
        assert socket.close_code == close_code


async def test_a_muted_stream_is_dead_only_on_the_old_connection(clock):
    async with rig(clock, "binance") as r:
        old = await r.connect(BOTH)
        r.faults.mute("book")
        new = await r.connect(BOTH)
        r.market.take("buy", "0.00001")
        assert [message["e"] for message in await messages(old)] == ["aggTrade"]
        assert [message["e"] for message in await messages(new)] == ["depthUpdate", "aggTrade"]


async def test_an_ignored_subscription_is_acknowledged_and_never_served(clock):
    async with rig(clock, "binance") as r:
        socket = await r.connect("/ws")
        subscribe = {"method": "SUBSCRIBE", "params": ["btcusdt@depth@100ms"], "id": 1}
        r.faults.ignore_subscriptions("book")
        assert await ask(socket, subscribe) == [{"result": None, "id": 1}]
        r.faults.clear()
        r.nudge()
        assert await messages(socket) == []
        await ask(socket, subscribe)
        r.nudge()
        assert len(await messages(socket)) == 1


async def test_delayed_data_comes_late_and_in_order_while_replies_are_prompt(clock):
    async with rig(clock, "binance") as r:
        socket, start = await r.connect(DEPTH), r.market.sequence
        r.faults.delay(90)
        r.nudge(2)
        assert [reply["id"] for reply in await ask(socket, {"method": "LIST_SUBSCRIPTIONS", "id": 4})] == [4]
        assert await messages(socket, 89) == []
        assert [message["u"] - start for message in await messages(socket, 2)] == [1, 2]


async def test_a_crossing_delta_is_in_sequence_and_leaves_the_truth_alone(clock):
    async with rig(clock, "binance") as r:
        socket, start, bids = await r.connect(DEPTH), r.market.sequence, r.market.bids(5)
        r.faults.cross_book("BTC/USDT")
        r.nudge()
        crossing, following = await messages(socket)
        assert (crossing["U"], following["U"]) == (start + 1, start + 2)
        assert Decimal(crossing["b"][0][0]) > r.market.asks(1)[0][0]
        assert r.market.book_at(start + 1, 5).bids == r.market.book_at(start, 5).bids == bids


async def test_rest_fails_on_the_named_path_the_given_number_of_times(clock):
    async with rig(clock, "binance") as r:
        r.faults.fail_rest(451, "<html>blocked</html>", n=2, path="time")
        replies = [await r.request(f"/api/v3/{path}") for path in ("ping", "time", "time", "time")]
        assert [status for status, _, _ in replies] == [call.status for call in r.face.requests] == [200, 451, 451, 200]
        assert (replies[1][1], replies[1][2]["Content-Type"]) == ("<html>blocked</html>", "text/html; charset=utf-8")


@pytest.mark.parametrize(("pause", "status", "breaches"), [(0, 429, 1), (29, 429, 1), (30, 200, 0)])
async def test_a_request_during_a_retry_after_wait_is_a_breach(clock, pause, status, breaches):
    async with rig(clock, "stabyl") as r:
        r.face.public_rest = True
        r.faults.fail_rest(429, "", retry_after=30)
        assert (await r.request("/v1/partner/exchange/markets"))[2]["Retry-After"] == "30"
        await asyncio.sleep(pause)
        assert ((await r.request("/v1/partner/exchange/markets"))[0], len(r.face.breaches)) == (status, breaches)


async def test_a_request_already_in_flight_is_refused_but_is_no_breach(clock):
    async with rig(clock, "binance") as r:
        r.faults.fail_rest(429, "", retry_after=30)
        replies = await asyncio.gather(r.request("/api/v3/ping"), r.request("/api/v3/time"))
        assert ([reply[0] for reply in replies], r.face.breaches) == ([429, 429], [])


async def test_a_slow_snapshot_is_old_when_it_arrives(clock):
    async with rig(clock, "binance", running=True) as r:
        r.faults.slow_rest(5, "depth")
        asked, sequence = clock(), r.market.sequence
        _, snapshot, _ = await r.request("/api/v3/depth?symbol=BTCUSDT")
        assert clock() - asked >= 5
        assert sequence == snapshot["lastUpdateId"] < r.market.sequence


async def test_refused_sockets(clock):
    async with rig(clock, "binance") as r:
        r.faults.refuse_sockets(451)
        assert (await r.refusal(DEPTH), await r.refusal("/ws-api/v3")) == (451, 451)
        r.faults.clear()
        assert await r.refusal(DEPTH) is None


async def test_unknown_fields_and_message_types(clock):
    async with rig(clock, "binance") as r:
        socket = await r.connect("/stream?streams=btcusdt@depth@100ms")
        r.faults.unknown_fields(True)
        r.nudge()
        delta, novelty = await messages(socket)
        assert "addedLater" in delta and "addedLater" in delta["data"] and delta["data"]["u"] == r.market.sequence
        assert novelty["stream"] == "!addedLater"
        assert "addedLater" in (await r.request("/api/v3/time"))[1]
