import asyncio
import json
from decimal import Decimal as D
from itertools import pairwise

import pytest

from tests.simulator.rig import applied, ask, decimals, frames, messages, rig

SOCKET, SWAP, CONTRACT = "/quote/ws/v1", "BTC-SWAP-USDT", D("0.001")


def sub(topic, symbol=SWAP, **more):
    return {"event": "sub", "topic": topic, "symbol": symbol} | more


def coins(levels):
    return [(D(price), D(size) * CONTRACT) for price, size in levels]


async def get(r, path):
    return (await r.request(path))[1]


async def test_the_snapshot_and_its_deltas_give_the_true_book_in_contracts(clock):
    async with rig(clock, "toobit", running=True) as r:
        socket = await r.connect(SOCKET)
        await socket.send_json(sub("diffDepth"))
        received = await messages(socket, 20)
        r.sim.pause()
        received += await messages(socket)
        snapshot, *deltas = (frame["data"][0] for frame in received)
        assert [frame["f"] for frame in received] == [True] + [False] * len(deltas)
        assert (snapshot["o"], snapshot["s"], "s" in deltas[0]) == (0, SWAP, False)
        assert {b["o"] - a["o"] for a, b in pairwise(deltas)} == {1}
        for key, truth in (("b", r.market.bids()), ("a", r.market.asks())):
            changes = coins(level for delta in deltas for level in delta[key])
            assert applied(coins(snapshot[key]), changes, key == "b") == truth


@pytest.mark.parametrize(("form", "counter"), [("zero", 0), ("missing", None)])
async def test_a_repeated_subscription_gives_a_fresh_snapshot_and_the_counter_can_go(clock, form, counter):
    async with rig(clock, "toobit") as r:
        r.face.forms.counter = form
        socket = await r.connect(SOCKET)
        assert [(await ask(socket, sub("diffDepth")))[0]["f"] for _ in range(2)] == [True, True]
        r.nudge()
        assert [frame["data"][0].get("o") for frame in await messages(socket)] == [counter]


async def test_depth_is_the_whole_book_and_comes_only_on_change(clock):
    async with rig(clock, "toobit") as r:
        socket = await r.connect(SOCKET)
        await asyncio.sleep(1)
        await ask(socket, sub("depth"))
        r.nudge(3)
        (frame,) = await messages(socket, 2)
        assert (frame["f"], coins(frame["data"][0]["b"])) == (False, r.market.bids(300))


async def test_sixty_trades_are_replayed_and_the_two_side_flags_are_opposite(clock):
    async with rig(clock, "toobit") as r:
        socket = await r.connect(SOCKET)
        (replay,) = await ask(socket, sub("trade"))
        assert [row["v"] for row in replay["data"]] == [r.face.wire_id(t.id) for t in r.market.trades][-60:]
        r.market.take("buy", "0.0005")
        ((row,),) = (frame["data"] for frame in await messages(socket))
        listed = (await get(r, f"/quote/v1/trades?symbol={SWAP}"))[-1]
        assert (row["q"], row["m"], listed["q"], listed["ibm"]) == ("0.5", True, "0.5", False)


@pytest.mark.parametrize(("form", "types"), [("usual", [str, int]), ("numbers", [int, int]), ("strings", [str, str])])
async def test_ids_and_times_come_as_numbers_or_strings(clock, form, types):
    async with rig(clock, "toobit") as r:
        r.face.forms.integers = form
        row = (await ask(await r.connect(SOCKET), sub("trade")))[0]["data"][0]
        assert [type(row["v"]), type(row["t"])] == types


async def test_a_candle_gets_its_last_trade_before_the_next_begins(clock):
    async with rig(clock, "toobit", running=True) as r:
        socket = await r.connect(SOCKET)
        await socket.send_json(sub("kline_1m", params={"limit": 3}))
        received = await messages(socket, 50)
        assert (received[0]["topic"], received[0]["params"]["klineType"], len(received[0]["data"])) == (
            "kline",
            "1m",
            3,
        )
        ended = r.market.candles("1m", 2)[0]
        row = [row for frame in received for row in frame["data"] if row["t"] == ended.time * 1000][-1]
        assert (D(row["c"]), D(row["v"]) * CONTRACT) == (ended.close, ended.volume)


async def test_klines_need_a_range_for_history(clock):
    async with rig(clock, "toobit") as r:
        path, truth = f"/quote/v1/klines?symbol={SWAP}&interval=5m&limit=4", r.market.candles("5m", 10)
        times = [candle.time * 1000 for candle in truth]
        assert [row[0] for row in await get(r, path)] == times[-1:]
        assert [row[0] for row in await get(r, f"{path}&startTime={times[0]}")] == times[-4:]
        (row,) = await get(r, f"{path}&startTime={times[0]}&endTime={times[0]}")
        assert (D(row[4]), D(row[5]) * CONTRACT, row[6]) == (truth[0].close, truth[0].volume, 0)


@pytest.mark.parametrize("listed", [False, True])
async def test_the_mark_price_has_two_shapes(clock, listed):
    async with rig(clock, "toobit") as r:
        r.face.forms.listed_mark_price = listed
        r.market.set_book([("100", "1")], [("101", "1")])
        socket = await r.connect(SOCKET)
        await socket.send_json(sub("markPrice"))
        first, later = await messages(socket, 1.5)
        price = later["data"][0]["markPrice"] if listed else later["data"]["price"]
        assert (first["data"], price, "symbol" in later) == ([], "100.5", listed)


async def test_the_ticker_gives_its_change_as_a_ratio(clock):
    async with rig(clock, "toobit") as r:
        day, (row,) = r.market.ticker(), (await ask(await r.connect(SOCKET), sub("realtimes")))[0]["data"]
        assert (D(row["m"]), D(row["v24h"]) * CONTRACT) == (round(day.last / day.open - 1, 4), day.volume)


async def test_bulk_answers_hold_a_symbol_that_is_not_listed(clock):
    async with rig(clock, "toobit") as r:
        assert [row["symbol"][:4] for row in await get(r, "/api/v1/futures/fundingRate")] == ["BTC-", "TBV_"]
        assert (await r.request("/quote/v1/markPrice?symbol=NONE"))[:2] == (200, "")
        assert (await get(r, "/quote/v1/depth?symbol=NONE"))["code"] == -100011


async def test_bad_requests_and_cancels(clock):
    async with rig(clock, "toobit") as r:
        socket = await r.connect(SOCKET)
        await socket.send_str("{")
        assert (await messages(socket))[0]["code"] == "-10001"
        for request, code in (({}, "-10002"), (sub("book"), "-10004"), (sub("trade", f"{SWAP}, {SWAP}"), "-100010")):
            assert (await ask(socket, request))[-1]["code"] == code
        await ask(socket, sub("diffDepth"))
        assert await ask(socket, sub("trade", event="cancel")) == []
        assert r.face.subscriptions() == [{f"diffDepth.{SWAP}"}]
        await ask(socket, {"event": "cancel_all"})
        assert r.face.subscriptions() == [set()]


async def test_a_pong_holds_the_servers_clock_and_silence_drops_the_link(clock):
    async with rig(clock, "toobit") as r:
        socket = await r.connect(SOCKET)
        await asyncio.sleep(50)
        assert await ask(socket, {"ping": 1}) == [{"pong": 1_790_000_050_000}]
        await frames(socket, 200)
        assert (socket.close_code, round(clock.loop.time())) == (1006, 110)


@pytest.mark.parametrize("answered", [False, True])
async def test_the_servers_pings_need_pongs(clock, answered):
    async with rig(clock, "toobit") as r:
        r.face.forms.server_ping_seconds = 10
        socket = await r.connect(SOCKET)
        for _ in range(9):
            for ping in await messages(socket, 10):
                if answered:
                    await socket.send_json({"pong": ping["ping"]})
        assert socket.closed != answered


async def test_a_sixth_message_in_a_second_ends_the_connection(clock):
    async with rig(clock, "toobit") as r:
        socket = await r.connect(SOCKET)
        for _ in range(6):
            await socket.send_json({"ping": 1})
        assert (len(await messages(socket)), socket.closed, len(r.face.breaches)) == (5, True, 1)


async def test_too_much_weight_gets_no_retry_after_and_then_a_ban(clock):
    async with rig(clock, "toobit") as r:
        r.face.limit.weight = 79
        replies = [await r.request("/quote/v1/ticker/24hr") for _ in range(3)]
        assert [status for status, _, _ in replies] == [200, 429, 418]
        assert (replies[1][1]["code"], "Retry-After" in replies[1][2]) == (-1003, False)


async def test_added_markets_keep_tiny_and_huge_numbers_plain(clock):
    async with rig(clock, "toobit") as r:
        bids = [("0.00000001", "123456789012345678901234567890")]
        r.face.add_market("币安/USDT:USDT", "0.00000012", "0.00000001", "1").set_book(bids, [])
        (frame,) = await ask(await r.connect(SOCKET), sub("diffDepth", "币安-SWAP-USDT"))
        assert (frame["data"][0]["b"], frame["data"][0]["a"]) == ([list(bids[0])], [])
        assert (await get(r, "/api/v1/exchangeInfo"))["contracts"][-1]["underlying"] == "币安"


async def test_spot_moves_with_the_perpetual_and_is_sized_in_coins(clock):
    async with rig(clock, "toobit", all_markets=True) as r:
        r.sim.step(300)
        spot = r.face.market("BTC/USDT")
        assert decimals((await get(r, "/quote/v1/depth?symbol=BTCUSDT"))["a"]) == spot.asks(100)
        assert abs(spot.last_price / r.market.last_price - 1) < D("0.001")


@pytest.mark.parametrize(
    ("name", "path"),
    [
        ("depth_btc_swap", "/quote/v1/depth"),
        ("trades_btc_swap", "/quote/v1/trades"),
        ("ticker_24hr_btc_swap", "/quote/v1/contract/ticker/24hr"),
        ("book_ticker_btc_swap", "/quote/v1/contract/ticker/bookTicker"),
        ("funding_rate", "/api/v1/futures/fundingRate"),
    ],
)
async def test_answers_have_the_recorded_fields_and_types(clock, captures, name, path):
    def shape(answer):
        return {key: type(value) for key, value in (answer[0] if isinstance(answer, list) else answer).items()}

    async with rig(clock, "toobit") as r:
        r.face.forms.integers = "strings"
        recorded = json.loads((captures / "toobit" / f"{name}.json").read_text())
        assert shape(recorded).items() <= shape(await get(r, f"{path}?symbol={SWAP}")).items()
