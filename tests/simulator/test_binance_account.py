import asyncio
import base64
import hmac
from decimal import Decimal as D
from urllib.parse import quote

import pytest
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import padding

from tests.simulator.rig import ask, messages, rig
from tui.simulator.binance.keys import check_signature, credentials

API = "/ws-api/v3"
SUBSCRIBE = "userDataStream.subscribe.signature"


def signature(key_type, payload):
    secret = credentials(key_type)["api_secret"].encode()
    if key_type == "hmac":
        return hmac.new(secret, payload.encode(), "sha256").hexdigest()
    scheme = (padding.PKCS1v15(), hashes.SHA256()) if key_type == "rsa" else ()
    return base64.b64encode(serialization.load_pem_private_key(secret, None).sign(payload.encode(), *scheme)).decode()


def signed(now, key_type="hmac", **params):
    params = {"timestamp": int(now * 1000), "apiKey": credentials(key_type)["api_key"]} | params
    return params | {"signature": signature(key_type, "&".join(f"{k}={v}" for k, v in sorted(params.items())))}


async def call(socket, method, params=None):
    """The result, or the error's code."""
    replies = await ask(socket, {"id": 7, "method": method, "params": params or {}})
    (reply,) = [reply for reply in replies if reply.get("id") == 7]
    return reply["result"] if reply["status"] == 200 else reply["error"]["code"]


def test_a_known_ed25519_signature_is_accepted():
    payload = "apiKey=vmPUZE6mv9SD5VNHk4HlWFsOr6aKE2zvsw0MuIgwCIPy6utIco14y7Ju91duEh8A&timestamp=1649729878532"
    known = "OIe2IwMR3NP+oRgf/Hbo4Wf1DQyOmGvT5NrO+vm69t5WJn7jxvFQvS6nRtYpyFgebeGilE89v0rBSxL5N7EhCA=="
    assert signature("ed25519", payload) == known
    check_signature("ed25519", payload, {"signature": known})


@pytest.mark.parametrize("key_type", ["hmac", "ed25519", "rsa"])
async def test_each_type_of_key_signs_for_the_socket_and_for_rest(clock, key_type):
    async with rig(clock, "binance") as r:
        r.face.key_type = key_type
        key, socket = r.sim.environment()["STABYL_TUI_BINANCE_API_KEY"], await r.connect(API)
        assert await call(socket, SUBSCRIBE, signed(clock(), key_type) | {"recvWindow": 9000}) == -1022
        assert await call(socket, SUBSCRIBE, signed(clock(), key_type)) == {"subscriptionId": 0}
        assert await call(socket, SUBSCRIBE, signed(clock(), key_type)) == -2035
        query = f"timestamp={int(clock() * 1000)}&omitZeroBalances=true"
        path = f"/api/v3/account?{query}&signature={quote(signature(key_type, query), safe='')}"
        _, account, _ = await r.request(path, headers={"X-MBX-APIKEY": key})
        assert {row["asset"]: D(row["free"]) for row in account["balances"]} == {
            asset: balance.free for asset, balance in r.account.balances.items()
        }
        assert (await r.request(path))[1]["code"] == -2014


@pytest.mark.parametrize(("skew", "accepted"), [(0.9, True), (1.1, False), (-4.9, True), (-5.1, False)])
async def test_the_timestamp_window(clock, skew, accepted):
    async with rig(clock, "binance") as r:
        result = await call(await r.connect(API), SUBSCRIBE, signed(clock() + skew))
        assert result == ({"subscriptionId": 0} if accepted else -1021)


async def test_a_logon_takes_ed25519_and_replaces_signatures_but_not_timestamps(clock):
    async with rig(clock, "binance") as r:
        socket = await r.connect(API)
        assert await call(socket, "userDataStream.subscribe") == -1002
        assert await call(socket, "session.logon", signed(clock(), "hmac")) == -1002
        assert (await call(socket, "session.logon", signed(clock(), "ed25519")))["userDataStream"] is False
        assert await call(socket, "userDataStream.subscribe") == {"subscriptionId": 0}
        assert await call(socket, "openOrders.status") == -1102
        orders = await call(socket, "openOrders.status", {"timestamp": int(clock() * 1000)})
        assert [row["orderId"] for row in orders] == [order.id for order in r.account.open_orders] != []
        ended, reply = await ask(socket, {"id": 1, "method": "session.logout"})
        assert (ended["event"]["e"], reply["result"]["apiKey"]) == ("eventStreamTerminated", None)


async def test_the_life_of_an_order_as_events_and_as_queried(clock):
    async with rig(clock, "binance") as r:
        socket = await r.connect(API)
        await call(socket, SUBSCRIBE, signed(clock()))
        order = r.account.place("BTC/USDT", "buy", "0.5", "90000")
        fill = r.account.fill(order, "0.2")
        r.account.cancel(order)
        r.account.deposit("BNB", "2")
        events = [message["event"] for message in await messages(socket)]
        new, trade, cancel = events[0:6:2]
        assert [report["X"] for report in (new, trade, cancel)] == ["NEW", "PARTIALLY_FILLED", "CANCELED"]
        assert (trade["x"], trade["N"], new["N"], new["t"]) == ("TRADE", "USDT", None, -1)
        assert [D(trade[key]) for key in "tlLZn"] == [fill.id, D("0.2"), 90000, 18000, 18]
        assert cancel["C"] == new["c"] != cancel["c"]
        assert (events[6]["d"], events[7]["B"]) == ("2.00000000", [{"a": "BNB", "f": "6.50000000", "l": "0.00000000"}])
        rows = await call(socket, "myTrades", signed(clock(), symbol="BTCUSDT", fromId=fill.id))
        assert [(row["id"], row["orderId"], row["isBuyer"]) for row in rows] == [(fill.id, order.id, True)]
        assert await call(socket, "myTrades", signed(clock())) == -1102
        assert await call(socket, "myTrades", signed(clock(), symbol="BTCUSDT", fromId=1, startTime=1)) == -1128


async def test_a_terminated_stream_can_be_renewed_unless_the_key_is_revoked(clock):
    async with rig(clock, "binance") as r:
        socket = await r.connect(API)
        await call(socket, SUBSCRIBE, signed(clock()))
        r.face.terminate_event_stream()
        r.account.deposit("BNB", 1)
        assert [message["event"]["e"] for message in await messages(socket)] == ["eventStreamTerminated"]
        assert await call(socket, SUBSCRIBE, signed(clock())) == {"subscriptionId": 1}
        r.faults.revoke_key()
        assert await call(socket, SUBSCRIBE, signed(clock())) == -2015


async def test_a_wait_on_the_socket_is_a_moment_and_binds_rest_too(clock):
    async with rig(clock, "binance") as r:
        socket, asked = await r.connect(API), clock()
        r.faults.fail_rest(429, path="account.status", retry_after=30)
        (reply,) = await ask(socket, {"id": 1, "method": "account.status", "params": signed(asked)})
        assert (reply["status"], reply["error"]["data"]["retryAfter"]) == (429, int((asked + 30) * 1000))
        assert (await r.request("/api/v3/ping"))[0] == 418


async def test_listen_keys_are_gone_except_in_the_us(clock):
    async with rig(clock, "binance") as r:
        socket, key = await r.connect(API), {"apiKey": credentials("hmac")["api_key"]}
        assert await call(socket, "userDataStream.start", key) == -1020
        assert (await r.request("/api/v3/userDataStream", "POST"))[0] == 410
        r.face.us = True
        assert await call(socket, SUBSCRIBE, signed(clock())) == -1020
        assert (await r.request("/api/v3/exchangeInfo?symbolStatus=TRADING"))[1]["code"] == -1104
        listen = await call(socket, "userDataStream.start", key)
        stream = await r.connect(f"/ws/{listen['listenKey']}")
        clock.offset += 3000
        assert await call(socket, "userDataStream.ping", key | listen) == {}
        clock.offset += 3000
        await asyncio.sleep(2)
        r.account.deposit("BNB", 1)
        clock.offset += 600
        events = [event["e"] for event in await messages(stream, 2)]
        assert events == ["balanceUpdate", "outboundAccountPosition", "listenKeyExpired"]
        assert await call(socket, "userDataStream.ping", key | listen) == -1125
