import asyncio
import hmac
from decimal import Decimal as D

import pytest

from tests.simulator.rig import messages, rig
from tui.simulator.toobit import rules

KEY, BTC = {"X-BB-APIKEY": rules.API_KEY}, "BTC/USDT:USDT"
FUTURES_KEY, SPOT_KEY = "/api/v1/listenKey", "/api/v1/userDataStream"


def sign(text):
    return f"{text}&signature={hmac.new(rules.API_SECRET.encode(), text.encode(), 'sha256').hexdigest()}"


async def call(r, path, query="", method="GET", skew=0):
    stamped = f"{query}&timestamp={int(r.face.now() * 1000) + skew}".lstrip("&")
    return (await r.request(f"{path}?{sign(stamped)}", method, KEY))[1]


async def listen(r, path=FUTURES_KEY, query=""):
    key = (await call(r, path, query, "POST"))["listenKey"]
    return key, await r.connect(f"/api/v1/ws/{key}")


async def events(socket):
    """The last of each kind."""
    flat = [event for frame in await messages(socket) for event in (frame if isinstance(frame, list) else [frame])]
    return {event.get("e") or event["eventType"]: event for event in flat}


async def test_the_known_signature_is_accepted(clock, monkeypatch):
    monkeypatch.setattr(rules, "API_SECRET", "test-secret")
    signature = "55f275739d9fa1b19bdeeebe6077ddc5511af91931feae62458c270c8875b0a1"
    async with rig(clock.skewed(1_717_200_000 - clock()), "toobit") as r:
        path = f"/api/v1/account?recvWindow=5000&timestamp=1717200000000&signature={signature}"
        assert (await r.request(path, headers=KEY))[0] == 200
        assert (await r.request(path[:-1] + "2", headers=KEY))[1]["code"] == -1022


@pytest.mark.parametrize(("skew", "code"), [(999, None), (1000, -1021), (-5000, None), (-5001, -1021)])
async def test_the_timestamp_window(clock, skew, code):
    async with rig(clock, "toobit") as r:
        assert (await call(r, "/api/v1/account", skew=skew)).get("code") == code


async def test_a_missing_or_revoked_key_is_refused_and_its_socket_closed(clock):
    async with rig(clock, "toobit") as r:
        assert (await r.request("/api/v1/account"))[1]["code"] == -1107
        _, socket = await listen(r)
        r.faults.revoke_key()
        await messages(socket)
        assert ((await call(r, "/api/v1/account"))["code"], socket.closed) == (-2015, True)


async def test_the_demo_account_shows_a_long_a_short_and_every_plan(clock):
    async with rig(clock, "toobit", all_markets=True) as r:
        positions = await call(r, "/api/v1/futures/positions")
        held = r.account.positions[BTC, "long"]
        (row,) = (row for row in positions if row["symbol"] == "BTC-SWAP-USDT")
        assert {row["side"] for row in positions} == {"LONG", "SHORT"}
        assert (D(row["position"]) / 1000, D(row["flp"])) == (held.quantity, held.liquidation_price)
        assert {row["symbol"] for row in await call(r, "/api/v1/futures/positions", "category=USDC")} == {
            "BTC-SWAP-USDC"
        }
        triggers = (await call(r, "/api/v2/futures/open-algo-orders"))["data"]
        guards = (await call(r, "/api/v2/futures/open-algo-orders", "stopCategory=STOP_PROFIT_LOSS"))["data"]
        assert {row["type"] for row in triggers} == {"STOP"}
        assert {(row["stopOrderType"], row["stopType"]) for row in guards} == {
            ("TAKE_PROFIT", "FIXED_STOP"),
            ("STOP_LOSS", "FIXED_STOP"),
            ("STOP_LOSS", "TRAILING_STOP"),
        }
        assert len(await call(r, "/api/v1/futures/openOrders", "type=STOP_PROFIT_LOSS")) == len(guards)
        (funds,) = await call(r, "/api/v1/futures/balance")
        balance = r.account.balances["USDT"]
        assert (D(funds["balance"]), D(funds["positionMargin"]) + D(funds["orderMargin"])) == (
            balance.total,
            balance.locked,
        )


async def test_lists_page_backwards_twenty_at_a_time(clock):
    async with rig(clock, "toobit") as r:
        orders = [r.account.place(BTC, "buy", "0.001", "80000", rest=False) for _ in range(25)]
        first = await call(r, "/api/v1/futures/openOrders")
        second = await call(r, "/api/v1/futures/openOrders", f"orderId={first[-1]['orderId']}&limit=5")
        newest_first = [r.face.wire_id(order.id) for order in reversed(orders)]
        assert (len(first), [row["orderId"] for row in first + second]) == (20, newest_first)
        tickets = [r.face.wire_id(r.account.fill(order).id) for order in orders][::-1]
        assert [row["orderId"] for row in await call(r, "/api/v1/futures/historyOrders")] == newest_first[:20]
        assert (await call(r, "/api/v1/futures/userTrades"))["code"] == -1102
        first = await call(r, "/api/v1/futures/userTrades", "symbol=BTC-SWAP-USDT")
        second = await call(r, "/api/v1/futures/userTrades", f"symbol=BTC-SWAP-USDT&fromId={first[-1]['id']}&limit=5")
        assert [row["ticketId"] for row in first + second] == tickets


@pytest.mark.parametrize(("other_forms", "fee", "value"), [(False, "0.064", "240"), (True, "0.096", "240000")])
async def test_a_fill_reaches_the_stream_in_contracts(clock, other_forms, fee, value):
    async with rig(clock, "toobit") as r:
        forms = r.face.forms
        forms.cumulative_fees = forms.value_in_contracts = forms.recorded_positions = other_forms
        _, socket = await listen(r)
        order = r.account.place(BTC, "sell", "0.005", "80000", rest=False)
        r.account.fill(order, "0.001")
        fill = r.account.fill(order, "0.002")
        seen = await events(socket)
        report, position = seen["contractExecutionReport"], seen["outboundContractPositionInfo"]
        assert [report[key] for key in "SXqlznZ"] == ["SELL", "PARTIALLY_FILLED", "5", "2", "3", fee, value]
        assert [seen["ticketInfo"][key] for key in "Toq"] == [r.face.wire_id(fill.id), r.face.wire_id(order.id), "2"]
        assert [position[key] for key in ("S", "P", "p", "f", "v", "mt")] == [
            "SHORT",
            "3",
            "80000",
            "87200",
            "10.0",
            "CROSS",
        ]
        assert ("mp" in position, "rr" in position) == (other_forms, not other_forms)
        assert D(seen["outboundContractAccountInfo"]["B"][0]["f"]) == r.account.balances["USDT"].free


async def test_a_triggered_plan_names_the_order_that_it_placed(clock):
    async with rig(clock, "toobit") as r:
        _, socket = await listen(r)
        child = r.account.trigger(r.account.place_plan(BTC, "sell", "0.001", "stop_loss", "80000"))
        seen = await events(socket)
        keys = ("planOrderType", "side", "status", "triggerPrice", "executedOrderId")
        expected = ["STOP_LONG_LOSS", "SELL_CLOSE", "ORDER_FILLED", "80000", r.face.wire_id(child.id)]
        assert [seen["planExecutionReport"][key] for key in keys] == expected
        assert [seen["contractExecutionReport"][key] for key in ("o", "pt", "C")] == ["LIMIT", "MARKET", True]


@pytest.mark.parametrize("shared", [False, True])
async def test_a_key_carries_its_own_product_or_all(clock, shared):
    async with rig(clock, "toobit") as r:
        r.face.forms.one_key_for_all = shared
        sockets = [(await listen(r, *how))[1] for how in ((), (FUTURES_KEY, "category=USDC"), (SPOT_KEY,))]
        r.face.wallets["usdc"].deposit("USDC", 5)
        assert [len(await messages(socket)) for socket in sockets] == [shared, 1, shared]


async def test_a_key_is_shared_extended_and_closed(clock):
    async with rig(clock, "toobit") as r:
        key, socket = await listen(r, SPOT_KEY)
        form = sign(f"timestamp={int(clock() * 1000)}")
        assert (await r.request(SPOT_KEY, "POST", KEY, form))[1] == {"listenKey": key}
        await asyncio.sleep(10)
        assert await call(r, SPOT_KEY, f"listenKey={key}", "PUT") == {}
        assert r.face.listen_keys.live["spot"].expires == clock() + 3600
        assert (await call(r, FUTURES_KEY, f"listenKey={key}", "PUT"))["code"] == -1125
        assert await call(r, SPOT_KEY, f"listenKey={key}", "DELETE") == {}
        await messages(socket)
        assert (socket.closed, await r.refusal(f"/api/v1/ws/{key}")) == (True, 400)


@pytest.mark.parametrize("closes", [False, True])
async def test_a_key_warns_each_minute_and_then_expires(clock, closes):
    async with rig(clock, "toobit") as r:
        r.face.listen_keys.life_seconds, r.face.forms.expiry_closes_socket = 330, closes
        key, socket = await listen(r)
        heard = []
        for _ in range(7):
            await socket.send_json({"ping": 1})
            heard += [frame for frame in await messages(socket, 50) if "pong" not in frame]
        r.account.deposit("USDT", 1)
        heard += await messages(socket)
        assert [(frame["eventType"], frame["listenKey"]) for frame in heard] == [("listenKeyWillExpire", key)] * 5
        assert socket.closed == closes
        assert (await listen(r))[0] != key
