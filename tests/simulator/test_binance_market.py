import asyncio
from decimal import Decimal as D
from urllib.parse import quote

import pytest

from tests.simulator.rig import applied, ask, decimals, frames, messages, rig


@pytest.mark.parametrize("stream", ["depth@100ms", "depth"])
async def test_a_snapshot_and_its_diffs_give_the_true_book(clock, stream):
    async with rig(clock, "binance", running=True) as r:
        socket = await r.connect(f"/stream?streams=btcusdt@{stream}")
        await asyncio.sleep(0.55)
        _, snapshot, headers = await r.request("/api/v3/depth?symbol=BTCUSDT&limit=5000")
        assert headers["X-MBX-USED-WEIGHT-1M"] == "250"
        reached, bids, asks = snapshot["lastUpdateId"], decimals(snapshot["bids"]), decimals(snapshot["asks"])
        diffs = [message["data"] for message in await messages(socket, 10) if message["data"]["u"] > reached]
        assert len(diffs) >= 9 and diffs[0]["U"] <= reached + 1
        assert [diff["U"] for diff in diffs[1:]] == [diff["u"] + 1 for diff in diffs[:-1]]
        for diff in diffs:
            bids, asks = applied(bids, diff["b"], bids=True), applied(asks, diff["a"], bids=False)
        assert (bids, asks) == r.market.book_at(diffs[-1]["u"])


async def test_one_sale_shows_in_every_stream_and_then_all_is_quiet(clock):
    async with rig(clock, "binance") as r:
        r.market.set_book([("90000", "2")], [("90001", "3")])
        names = ["aggTrade", "trade", "kline_1h", "ticker", "miniTicker", "bookTicker", "depth5", "depth20@100ms"]
        socket = await r.connect("/stream?streams=!miniTicker@arr/" + "/".join(f"btcusdt@{name}" for name in names))
        (trade,) = r.market.take("sell", "0.5")
        got = {message["stream"].partition("@")[2]: message["data"] for message in await messages(socket, 3)}
        price = "90000.00000000"
        assert [got["aggTrade"][key] for key in "apqm"] == [trade.id, price, "0.50000000", True]
        assert got["trade"]["t"] == got["aggTrade"]["l"] == got["kline_1h"]["k"]["L"] != trade.id
        assert [got["kline_1h"]["k"][key] for key in "clix"] == [price, price, "1h", False]
        assert got["ticker"]["c"] == got["miniTicker"]["c"] == got["arr"][0]["c"] == price
        assert D(got["ticker"]["v"]) == r.market.ticker().volume
        assert [D(got["bookTicker"][key]) for key in "ubBaA"] == [r.market.sequence, 90000, D("1.5"), 90001, 3]
        assert got["depth5"] == got["depth20@100ms"] and got["depth5"]["bids"] == [[price, "1.50000000"]]
        assert await messages(socket, 10) == []


async def test_streamed_candles_close_and_match_rest(clock):
    async with rig(clock, "binance", running=True) as r:
        socket = await r.connect("/ws/btcusdt@kline_1m")
        (closed,) = [message["k"] for message in await messages(socket, 70) if message["k"]["x"]]
        _, rows, _ = await r.request(f"/api/v3/klines?symbol=BTCUSDT&interval=1m&startTime={closed['t']}&limit=1")
        assert rows == [[closed[key] for key in "tohlcvTqnVQB"]]
        assert closed["T"] == closed["t"] + 59_999


async def test_history_runs_oldest_first_and_pages_by_id(clock):
    async with rig(clock, "binance") as r:
        last = r.market.trades[-1].id
        for query, ids in (("limit=2", [last - 1, last]), (f"limit=2&fromId={last - 9}", [last - 9, last - 8])):
            assert [row["a"] for row in (await r.request(f"/api/v3/aggTrades?symbol=BTCUSDT&{query}"))[1]] == ids


async def test_a_non_ascii_symbol_is_listed_and_served(clock):
    async with rig(clock, "binance") as r:
        market = r.face.add_market("测试456/USDT", "0.00000003", "0.00000001", "1")
        _, info, _ = await r.request("/api/v3/exchangeInfo?symbols=" + quote('["测试456USDT"]'))
        (row,) = info["symbols"]
        assert (row["baseAsset"], row["filters"][0]["tickSize"]) == ("测试456", "0.00000001")
        socket = await r.connect("/ws/测试456usdt@depth@100ms")
        market.set_level("bid", "0.00000001", "7")
        assert [message["b"] for message in await messages(socket)] == [[["0.00000001", "7.00000000"]]]


@pytest.mark.parametrize(
    ("query", "code"),
    [
        ("depth", -1102),
        ("depth?symbol=btcusdt", -1121),
        ("depth?symbol=BTCUSDT&limit=many", -1100),
        ("depth?symbol=BTCUSDT&levels=5", -1104),
        ("klines?symbol=BTCUSDT&interval=1H", -1120),
        ("exchangeInfo?symbol=BTCUSDT&symbolStatus=TRADING", -1128),
        ("ticker/24hr?symbols=" + quote('["BTCUSDT", "BTCUSDT"]'), -1100),
    ],
)
async def test_bad_queries_get_the_documented_code(clock, query, code):
    async with rig(clock, "binance") as r:
        status, body, _ = await r.request(f"/api/v3/{query}")
        assert (status, body["code"]) == (400, code)


async def test_too_much_weight_earns_429_and_then_a_ban(clock):
    async with rig(clock, "binance") as r:
        r.market.set_book([], [])
        replies = [await r.request("/api/v3/depth?symbol=BTCUSDT&limit=5000") for _ in range(26)]
        assert [status for status, _, _ in replies] == [200] * 24 + [429, 418]
        assert [headers["Retry-After"] for _, _, headers in replies[24:]] == ["40", "120"]
        assert len(r.face.breaches) == 2 and r.face.peak_usage > 1
        await asyncio.sleep(120)
        status, _, headers = await r.request("/api/v3/ping")
        assert (status, headers["X-MBX-USED-WEIGHT-1M"]) == (200, "1")


async def test_subscribing_on_an_open_socket(clock):
    async with rig(clock, "binance") as r:
        socket = await r.connect("/ws/0")
        await ask(socket, {"method": "SUBSCRIBE", "params": ["btcusdt@depth@100ms", "BTCUSDT@depth@100ms"], "id": 1})
        await ask(socket, {"method": "SET_PROPERTY", "params": ["combined", True], "id": 2})
        r.nudge()
        assert [message["stream"] for message in await messages(socket)] == ["btcusdt@depth@100ms"]
        await ask(socket, {"method": "UNSUBSCRIBE", "params": ["btcusdt@depth@100ms"], "id": 3})
        r.nudge()
        listed = await ask(socket, {"method": "LIST_SUBSCRIPTIONS", "id": "a1"})
        assert listed == [{"result": ["BTCUSDT@depth@100ms"], "id": "a1"}]
        assert (await ask(socket, {"method": "DANCE", "id": 5}))[0]["error"]["code"] == 2


@pytest.mark.parametrize(("pings", "cut_off"), [(5, False), (6, True)])
async def test_five_messages_a_second_pings_included(clock, pings, cut_off):
    async with rig(clock, "binance") as r:
        socket = await r.connect("/ws")
        for _ in range(pings):
            await socket.ping()
        await frames(socket)
        assert (socket.closed, len(r.face.breaches)) == (cut_off, pings - 5)


async def test_only_the_echo_of_a_ping_keeps_a_connection(clock):
    async with rig(clock, "binance") as r:
        polite, deaf = await r.connect("/ws"), await r.connect("/ws", autoping=False)
        await frames(polite, 70)
        await deaf.pong(b"unprompted")
        await asyncio.gather(frames(polite, 20), frames(deaf, 20))
        assert (polite.closed, deaf.close_code) == (False, 1008)


async def test_server_shutdown_has_three_wrappings_and_then_cuts(clock):
    async with rig(clock, "binance") as r:
        sockets = [await r.connect(path) for path in ("/ws", "/stream", "/ws-api/v3")]
        r.face.server_shutdown(notice=5)
        (raw,), (combined,), (api,) = [await messages(socket) for socket in sockets]
        assert (raw["e"], raw["T"] - raw["E"]) == ("serverShutdown", 5000)
        assert (combined, api) == ({"stream": "!serverShutdown", "data": raw}, {"event": raw})
        await frames(sockets[0], 5)
        assert sockets[0].close_code == 1001


async def test_the_24_hour_cut(clock):
    async with rig(clock, "binance") as r:
        socket = await r.connect("/ws")
        r.face.cut_at_24_hours()
        await frames(socket)
        assert (socket.close_code, r.faults.count) == (1001, 1)
