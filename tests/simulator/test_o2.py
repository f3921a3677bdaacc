import asyncio
from collections import Counter
from decimal import Decimal as D
from urllib.parse import urlencode

import pytest

from tests.simulator.rig import ask, frames, messages, rig

BTC = "BTC/USDT"  # 8 decimals, priced with 6


def market(r, action, symbol=BTC, **more):
    return {"action": action, "market_id": r.face.pair(symbol).id} | more


def mine(r, action, copies=1):
    return {"action": action, "identities": [{"ContractId": r.face.trade_accounts[0].id}] * copies}


def raw(rows):
    return {int(row["price"]): int(row["quantity"]) for row in rows}


def true(levels):
    return {price * 10**6: size * 10**8 for price, size in levels}


async def get(r, path, **query):
    await asyncio.sleep(0.25)
    return (await r.request(f"/v1/{path}?{urlencode({'market_id': r.face.pair(BTC).id} | query)}"))[1]


@pytest.mark.parametrize("precision", ["10", "10000000"])
@pytest.mark.parametrize("absolute", [False, True])
async def test_both_forms_of_depth_give_the_true_book(clock, absolute, precision):
    async with rig(clock, "o2", running=True) as r:
        r.face.forms.absolute_depth, r.face.forms.snapshot_key = absolute, (key := "view" if absolute else "orders")
        socket = await r.connect("/v1/ws")
        await socket.send_json(market(r, "subscribe_depth", precision=precision))
        received = await messages(socket, 40)
        r.sim.pause()
        first, *updates = received + await messages(socket)
        assert {update["action"] for update in updates} == {"subscribe_depth" if absolute else "subscribe_depth_update"}
        fresh = (await get(r, "depth", precision=precision))[key]
        for side, levels in (("buys", r.market.bids()), ("sells", r.market.asks())):
            book = Counter(raw(first[key][side]))
            for update in updates:
                for price, quantity in raw(update["changes"][side]).items():
                    book[price] = quantity if absolute else book[price] + quantity
            assert {price: size for price, size in book.items() if size} == raw(fresh[side])
            assert (raw(fresh[side]) == true(levels), book.total()) == (precision == "10", sum(true(levels).values()))


async def test_a_precision_of_one_never_updates(clock):
    async with rig(clock, "o2", running=True) as r:
        socket = await r.connect("/v1/ws")
        await socket.send_json(market(r, "subscribe_depth", precision="1"))
        assert len(await messages(socket, 10)) == 1


@pytest.mark.parametrize(("frequency", "count"), [("100ms", 60), ("500ms", 12), ("1s", 6), ("3s", 2)])
async def test_the_view_repeats_at_its_frequency(clock, frequency, count):
    async with rig(clock, "o2") as r:
        socket = await r.connect("/v1/ws")
        await socket.send_json(market(r, "subscribe_depth_view", precision="10", frequency=frequency))
        _, *views = await messages(socket, 6.05)
        assert (len(views), raw(views[-1]["view"]["sells"])) == (count, true(r.market.asks()))


@pytest.mark.parametrize(("documented", "side", "digits"), [(False, "Sell", 13), (True, "Buy", 19)])
async def test_a_trade_has_the_makers_side_unless_switched(clock, documented, side, digits):
    async with rig(clock, "o2") as r:
        r.face.forms.taker_side, r.face.forms.trade_time = documented, "ns" if documented else "ms"
        socket = await r.connect("/v1/ws")
        assert await ask(socket, market(r, "subscribe_trades")) == []
        r.market.set_book([], [("91000.5", "1")])
        r.market.take("buy", "0.25")
        ((row,),) = (frame["trades"] for frame in await messages(socket))
        assert (row["side"], raw([row]), len(row["timestamp"])) == (side, {91_000_500_000: 25_000_000}, digits)
        assert (await get(r, "trades", direction="desc", count=1))["trades"] == [row | {"side": side.lower()}]


@pytest.mark.parametrize("inclusive", [False, True])
async def test_trades_page_from_the_last_row(clock, inclusive):
    async with rig(clock, "o2") as r:
        r.face.forms.inclusive_pages = inclusive
        assert (await get(r, "trades", direction="desc", count=51))["code"] == 5001
        assert (await get(r, "trades", count=5))["code"] == 1001
        last = (await get(r, "trades", direction="desc", count=5))["trades"][-1]
        start = {"start_timestamp": last["timestamp"], "start_trade_id": last["trade_id"]}
        (row,) = (await get(r, "trades", direction="desc", count=1, **start))["trades"]
        assert row["trade_id"] == r.face.wire_id(r.market.trades[-5 if inclusive else -6].id)


async def test_bars_and_the_ticker_are_raw(clock):
    async with rig(clock, "o2") as r:
        candles, day = r.market.candles("5m", 3), r.market.ticker()
        span = {"from": candles[0].time * 1000, "to": int(clock() * 1000), "resolution": "5m"}
        bars = (await get(r, "bars", **span))["bars"]
        seen = [(b["timestamp"], int(b["close"]), int(b["buy_volume"]) + int(b["sell_volume"])) for b in bars]
        assert seen == [(c.time * 1000, c.close * 10**6, c.volume * 10**8) for c in candles]
        assert len((await get(r, "bars", count_back=7, **span))["bars"]) == 7
        (ticker,) = await get(r, "markets/ticker")
        assert (int(ticker["last"]), int(ticker["bid"])) == (day.last * 10**6, day.bid[0] * 10**6)


async def test_every_error_frame(clock):
    async with rig(clock, "o2") as r:
        socket = await r.connect("/v1/ws")
        await socket.send_str("ping")
        assert await messages(socket) == [{"error": "expected value at line 1 column 1"}]
        await ask(socket, market(r, "subscribe_trades"))
        for request, text in (
            (mine(r, "subscribe_orders", 11), "Cannot subscribe to more than 10 topics at once"),
            (
                market(r, "subscribe_depth_view", precision="10", frequency="200ms"),
                "Invalid subscription frequency: 200ms",
            ),
            (market(r, "subscribe_depth", precision=10), "Invalid precision: 10"),
            (market(r, "subscribe_depth"), "missing field `precision`"),
            (market(r, "subscribe_trades"), "Already subscribed"),
            ({"action": "subscribe_trades", "market_id": BTC}, "Market not found"),
        ):
            assert [frame["error"] for frame in await ask(socket, request)] == [text]
        r.face.demand_resync(BTC)
        assert await messages(socket) == [market(r, "error", resync_required=True)]


async def test_every_unsubscribe(clock):
    async with rig(clock, "o2") as r:
        socket = await r.connect("/v1/ws")
        for verb, left in (("subscribe", 6), ("unsubscribe", 0)):
            for channel in ("depth", "depth_view", "trades"):
                await ask(socket, market(r, f"{verb}_{channel}", precision="10", frequency="3s"))
            for channel in ("orders", "balances", "nonce"):
                await ask(socket, mine(r, f"{verb}_{channel}", 10))
            assert len(r.face.subscriptions()[0]) == left


async def test_only_a_message_keeps_the_connection(clock):
    async with rig(clock, "o2") as r:
        socket = await r.connect("/v1/ws", heartbeat=10)
        await frames(socket, 50)
        await socket.send_str("PING")
        assert [frame.data for frame in await frames(socket, 200)] == ["PONG", '{"error":"Client is inactive"}']
        assert round(clock.loop.time()) == 110


async def test_a_sixth_request_in_a_second_is_limited(clock):
    async with rig(clock, "o2") as r:
        replies = [await r.request("/health") for _ in range(6)]
        assert ([status for status, _, _ in replies], replies[-1][1]["code"]) == ([200] * 5 + [429], 1003)


async def test_the_owner_leads_to_the_trade_account_that_has_the_orders(clock):
    async with rig(clock, "o2") as r:
        owner = r.sim.environment()["STABYL_TUI_O2_ACCOUNT"]
        found = await get(r, "accounts", owner=owner)
        contract, page = found["trade_account_id"], {"direction": "asc", "count": 200, "is_open": "true"}
        assert await get(r, "accounts", trade_account_id=contract) == found
        assert (await get(r, "orders", account=owner, **page))["orders"] == []
        ids = [row["order_id"] for row in (await get(r, "orders", contract=contract, **page))["orders"]]
        assert ids == [r.face.wire_id(order.id) for order in r.account.open_orders] != []
        assert (await get(r, "accounts", owner=contract))["trade_account_id"] is None
        r.face.forms.missing_account_error = True
        assert (await get(r, "accounts", owner=contract))["code"] == 4002


async def test_an_orders_life_on_the_socket(clock):
    async with rig(clock, "o2") as r:
        socket, holder = await r.connect("/v1/ws"), r.face.trade_accounts[0]
        for channel in ("orders", "balances", "nonce"):
            assert await ask(socket, mine(r, f"subscribe_{channel}")) == []
        nonce, order = holder.nonce, r.account.place(BTC, "buy", "0.02", "80000")
        r.account.fill(order, "0.005")
        r.account.cancel(order)
        r.account.reject(BTC, "buy", "1000")
        heard = await messages(socket)
        rows = [row for frame in heard for row in frame.get("orders", ())]
        assert [(row["close"], row["cancel"], row["partially_filled"], row["quantity_fill"]) for row in rows] == [
            (False, False, False, "0"),
            (False, False, True, "500000"),
            (True, True, True, "500000"),
        ]
        assert [int(frame["nonce"]) - nonce for frame in heard if "nonce" in frame] == [1, 2]
        entry, truth = [frame["balance"][0] for frame in heard if "balance" in frame][-1], r.account.balances["USDT"]
        assert (int(entry["total_unlocked"]), int(entry["total_locked"])) == (truth.free * 10**6, truth.locked * 10**6)
        (book,) = entry["order_books"].values()
        assert int(entry["trading_account_balance"]) + int(book["unlocked"]) == int(entry["total_unlocked"])
        assert book["locked"] == entry["total_locked"]
        assert (await get(r, "balance", asset_id=entry["asset_id"], contract=holder.id)).items() < entry.items()


async def test_own_trades_say_which_party_the_account_was(clock):
    async with rig(clock, "o2") as r:
        r.account.fill(r.account.place(BTC, "buy", "0.001", "80000"))
        r.account.place(BTC, "buy", "0.00001")
        own = await get(r, "trades_by_account", contract=r.face.trade_accounts[0].id, direction="desc", count=2)
        assert [(row["trader_side"], row["side"]) for row in own["trades"]] == [("taker", "sell"), ("maker", "buy")]


async def test_an_added_market_gets_the_decimals_that_it_needs(clock):
    async with rig(clock, "o2") as r:
        r.face.forms.numbers = r.face.forms.bare_ids = True
        r.face.add_market("币安/USDT", "0.00000012", "0.00000001", "1").set_book([(D("1e-8"), 10**30 + 1)], [])
        listed = (await get(r, "markets"))["markets"][-1]
        assert (listed["base"]["symbol"], listed["quote"]["decimals"], len(listed["market_id"])) == ("币安", 9, 64)
        (frame,) = await ask(await r.connect("/v1/ws"), market(r, "subscribe_depth", "币安/USDT", precision="10"))
        assert frame["orders"] == {"buys": [{"price": 10, "quantity": 10**39 + 10**9}], "sells": []}
        with pytest.raises(ValueError, match="before a client connects"):
            r.face.add_market("DUST/USDT", "1e-10", "1e-12", "1")
