import asyncio
import json
from decimal import Decimal as D
from urllib.parse import urlencode

import pytest

from tests.simulator.rig import ask, frames, messages, rig
from tui.simulator.clearstreet import face as face_module
from tui.simulator.clearstreet.tokens import AUDIENCE, CLIENT_ID, CLIENT_SECRET

ACCOUNT, SOCKET = "100000", "/studio/v2/ws"
LOGIN = {
    "grant_type": "client_credentials",
    "client_id": CLIENT_ID,
    "client_secret": CLIENT_SECRET,
    "audience": AUDIENCE,
}


async def grant(r, **changes):
    return await r.request("/oauth/token", "POST", {"Content-Type": "application/json"}, json.dumps(LOGIN | changes))


async def token(r):
    return (await grant(r))[1]["access_token"]


async def get(r, path, bearer=None, **query):
    await asyncio.sleep(0.15)
    headers = {"Authorization": f"Bearer {bearer or await token(r)}"}
    return (await r.request(f"/studio/v2/{path}?{urlencode(query)}", headers=headers))[1]


async def subscribe(r, account=ACCOUNT, prefix=""):
    socket, payload = await r.connect(SOCKET), {"type": "subscribe-activity", "account_id": account}
    return socket, await ask(socket, {"authorization": prefix + await token(r), "payload": payload})


def data(received, kind):
    return [frame["payload"]["data"] for frame in received if frame["payload"]["type"] == kind]


@pytest.mark.parametrize(("field", "status"), [("client_secret", 401), ("audience", 403), ("grant_type", 400)])
async def test_a_wrong_token_request_is_refused(clock, field, status):
    async with rig(clock, "clearstreet") as r:
        assert (await grant(r, **{field: "wrong"}))[0] == status


async def test_a_token_and_its_socket_end_together(clock):
    async with rig(clock, "clearstreet") as r:
        r.face.tokens.life_seconds = 42
        bearer, (socket, _) = await token(r), await subscribe(r)
        assert len((await get(r, "accounts", bearer))["data"]) == 2
        kinds = [frame["payload"]["type"] for frame in await messages(socket, 100)]
        assert (kinds, round(clock.loop.time())) == (["heartbeat"] * 8 + ["error-notice"], 42)
        assert (await get(r, "accounts", bearer))["status"] == 401


async def test_a_socket_must_subscribe_within_thirty_seconds(clock):
    async with rig(clock, "clearstreet") as r:
        socket = await r.connect(SOCKET)
        assert (await ask(socket, {"type": "subscribe-activity"}))[0]["payload"]["type"] == "error-notice"
        await frames(socket, 100)
        assert round(clock.loop.time()) == 30


@pytest.mark.parametrize("mistake", [{"prefix": "Bearer "}, {"account": "ACC0001"}])
async def test_a_refused_subscription_is_an_ack_without_success(clock, mistake):
    async with rig(clock, "clearstreet") as r:
        _, (ack,) = await subscribe(r, **mistake)
        assert (ack["payload"]["type"], ack["payload"]["success"]) == ("subscribe-activity-ack", False)


async def test_the_replay_holds_the_whole_day_but_not_the_overnight_position(clock):
    async with rig(clock, "clearstreet", all_markets=True) as r:
        assert {side for _, side in r.account.positions} == {"long", "short"}
        r.sim.step(3000)
        _, (ack, *replay, end) = await subscribe(r)
        assert (ack["payload"]["success"], end["payload"], "sequence" in end) == (
            True,
            {"type": "replay-complete"},
            False,
        )
        assert [frame["sequence"] for frame in replay] == list(range(1, len(replay) + 1))
        assert len({frame["payload"]["type"] for frame in replay}) == 5
        orders = {row["order_id"]: (row["version"], row["state"] == "open") for row in data(replay, "order-update")}
        assert orders == {str(order.id): (order.version, order.is_open) for order in r.account.orders.values()}
        assert [row["trade_id"] for row in data(replay, "trade-notice")] == [str(fill.id) for fill in r.account.fills]
        truth = {position.symbol: position.signed_quantity for position in r.account.positions.values()}
        for kind, key in (("position-update", "quantity"), ("trade-notice", "running_position")):
            assert {row["symbol"]: D(row[key]) for row in data(replay, kind)} | {"KO": 1200} == truth
        assert "KO" not in json.dumps(replay)
        listed = (await get(r, f"accounts/{ACCOUNT}/positions"))["data"]
        assert {row["symbol"]: D(row["quantity"]) for row in listed} == truth


async def test_a_short_sale_makes_all_five_updates(clock):
    async with rig(clock, "clearstreet", all_markets=True) as r:
        socket, _ = await subscribe(r)
        r.account.fill(r.account.place("MSFT", "sell", 30, "500.25", rest=False))
        heard = await messages(socket)
        (trade,), (position,), (locates,) = (
            data(heard, kind) for kind in ("trade-notice", "position-update", "locate-inventory-update")
        )
        order = data(heard, "order-update")[-1]
        assert [order[key] for key in ("side", "state", "status", "average_price")] == [
            "sell-short",
            "closed",
            "filled",
            500.25,
        ]
        assert (trade["price"], position["quantity"], position["average_cost"]) == ("500.25", "-30", 500.25)
        assert (locates["used"], locates["available"]) == ("30", "4970")
        assert D(str(data(heard, "buying-power-update")[-1]["amount"])) == r.face.blotters[0].buying_power


async def test_the_other_forms(clock):
    async with rig(clock, "clearstreet") as r:
        forms = r.face.forms
        forms.bare_ack = forms.wrapped_orders = forms.bare_trades = forms.shared_sequences = True
        forms.buying_power_key = "buying_power"
        socket, (ack, *_) = await subscribe(r)
        r.account.fill(r.account.open_orders[0])
        heard = await messages(socket)
        assert ("account_id" in ack["payload"], "symbol" in data(heard, "trade-notice")[0]) == (False, False)
        assert (list(data(heard, "order-update")[0]), len({frame["sequence"] for frame in heard})) == (["order"], 1)
        assert "buying_power" in data(heard, "buying-power-update")[0]


async def test_a_skipped_number_is_missing_from_every_replay(clock):
    async with rig(clock, "clearstreet") as r:
        last = r.face.blotters[0].sequence
        r.face.skip_sequence()
        r.account.deposit("USD", 1)
        assert [frame["sequence"] for frame in (await subscribe(r))[1][-3:-1]] == [last, last + 2]


async def test_a_day_that_grows_too_long_ends_and_keeps_the_open_orders(clock, monkeypatch):
    async with rig(clock, "clearstreet") as r:
        monkeypatch.setattr(face_module, "MOST_MESSAGES", len(r.face.blotters[0].journal))
        r.account.deposit("USD", 1)
        _, (_, *replay, _) = await subscribe(r)
        seen = [(frame["sequence"], int(frame["payload"]["data"]["order_id"])) for frame in replay]
        assert seen == list(enumerate((order.id for order in r.account.open_orders), 1)) != []
        assert await get(r, f"accounts/{ACCOUNT}/trades") == {"data": []}


async def test_lists_come_in_pages_of_twenty_five(clock):
    async with rig(clock, "clearstreet") as r:
        for _ in range(30):
            r.account.place("AAPL", "buy", 1, "100")
        first = await get(r, path := f"accounts/{ACCOUNT}/orders")
        second = await get(r, path, page_token=first["next_page_token"])
        assert (len(first["data"]), "next_page_token" in second) == (25, False)
        assert [int(row["order_id"]) for row in first["data"] + second["data"]] == list(r.account.orders)
        assert await get(r, f"{path}/{second['data'][0]['order_id']}") == {"order": second["data"][0]}
        assert [(await get(r, path, **bad))["status"] for bad in ({"page_size": 2001}, {"page_token": "x"})] == [
            400,
            400,
        ]
        assert (await get(r, "accounts/ACC0001"))["account_id"] == ACCOUNT


async def test_profit_and_loss_are_numbers_that_add_up(clock):
    async with rig(clock, "clearstreet", all_markets=True) as r:
        r.face.market("KO").set_book([("70.00", 5)], [])
        r.face.market("KO").take("sell", 5)
        rows = {row["symbol"]: row for row in (await get(r, f"accounts/{ACCOUNT}/pnl-details"))["data"]}
        keys = ("price", "sod_quantity", "overnight_pnl", "day_pnl", "unrealized_pnl", "net_market_value")
        assert [rows["KO"][key] for key in keys] == [70.0, "1200", 1272.0, 0.0, 1272.0, 84000.0]
        own, other, entity = [
            await get(r, f"{holder}/pnl-summary")
            for holder in ("accounts/100000", "accounts/100001", "entities/900000")
        ]
        assert D(str(own["total_fees"])) == -sum(fill.fee for fill in r.account.fills)
        assert own["net_pnl"] == pytest.approx(sum(row["total_pnl"] + row["total_fees"] for row in rows.values()))
        assert entity["equity"] == pytest.approx(own["equity"] + other["equity"])
        # The start of the day: the cash, a deposit of a tenth of it, and the overnight shares at cost.
        holdings = await get(r, f"accounts/{ACCOUNT}/holdings")
        assert holdings["sod_equity"] == pytest.approx(1_650_000 + 1200 * 68.94, abs=0.1)


async def test_an_eleventh_request_in_a_second_is_told_to_wait(clock):
    async with rig(clock, "clearstreet") as r:
        headers = {"Authorization": f"Bearer {await token(r)}"}
        replies = [await r.request("/studio/v2/accounts", headers=headers) for _ in range(11)]
        assert ([status for status, _, _ in replies], replies[-1][2]["Retry-After"]) == ([200] * 10 + [429], "1")
