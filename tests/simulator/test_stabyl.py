from decimal import Decimal as D
from itertools import pairwise

import pytest

from tests.simulator.rig import applied, ask, decimals, messages, rig
from tests.support.virtual_time import until
from tui.simulator.stabyl.face import API_KEY

BOOK = "orderbook.USD_NGN"
KEY = {"X-Api-Key": API_KEY}


def subscribe(*topics, **more):
    return {"type": "subscribe", "topics": list(topics), "snapshot": True} | more


def pairs(levels):
    return [(level["price"], level["quantity"]) for level in levels]


async def get(r, path):
    status, body, _ = await r.request(f"/v1/partner/{path}", headers=KEY)
    assert (status, body["status"]) == (200, "success")
    return body["data"]


async def outage(r):
    """See one delta, miss two, and return the resume object."""
    socket = await r.connect("/v1/ws")
    await ask(socket, subscribe(BOOK))
    r.nudge()
    (seen,) = await messages(socket)
    await socket.close()
    await until(lambda: not r.face.connections)
    r.nudge(2)
    return {"epoch": seen["epoch"], "seq": {BOOK: seen["seq"]}}


@pytest.mark.parametrize("skips", [False, True])
async def test_the_snapshot_and_its_deltas_give_the_true_book(clock, skips):
    async with rig(clock, "stabyl", running=True) as r:
        r.face.seq_skips = skips
        socket = await r.connect("/v1/ws")
        await socket.send_json(subscribe("orderbook.usd_ngn"))
        first, *batches = await messages(socket, 30)
        snapshot, updates = first["snapshots"][0]["data"], [u for batch in batches for u in batch["data"]["updates"]]
        assert first["topics"] == [BOOK]
        assert [u["sequence"] - snapshot["sequence"] for u in updates] == list(range(1, len(updates) + 1))
        assert {b["seq"] - a["seq"] == 1 for a, b in pairwise(batches)} == {not skips}
        book = [
            applied(
                decimals(pairs(snapshot[f"{side}s"])), pairs(u for u in updates if u["side"] == side), side == "bid"
            )
            for side in ("bid", "ask")
        ]
        assert tuple(book) == r.market.book_at(updates[-1]["sequence"])


async def test_a_trade_reaches_the_wildcards_and_rest(clock):
    async with rig(clock, "stabyl") as r:
        r.market.set_book([], [("1649.50", "25")])
        socket = await r.connect("/v1/ws")
        await ask(socket, subscribe("trades.*", "trades.USD_NGN", "ticker.*", "candles.*"))
        r.market.take("buy", "25")
        trade, ticker, *candles = [message["data"] for message in await messages(socket)]
        assert [trade[key] for key in ("price", "quantity", "side")] == ["1649.50", "25.00", "buy"]
        assert (ticker["last"], ticker["best_bid"]) == ("1649.50", None)
        assert [candle["interval"] for candle in candles] == ["1m", "5m", "15m", "1h", "4h", "1d"]
        rows = (await get(r, "exchange/trades?pair_id=USD/NGN&limit=3"))["trades"]
        assert (rows[0]["id"], rows[0]["created_at"]) == (trade["id"], trade["timestamp"])
        later = await get(r, f"exchange/trades?pair_id=USD/NGN&after_sequence={rows[2]['sequence']}")
        assert later["trades"] == rows[:2]
        newest, older = (await get(r, "exchange/candles?pair_id=USD/NGN&interval=1h&limit=2"))["candles"]
        assert newest.items() <= candles[3].items()
        before = await get(r, f"exchange/candles?pair_id=USD/NGN&interval=1h&limit=1&before={newest['timestamp']}")
        assert before["candles"] == [older]


@pytest.mark.parametrize(
    ("pair", "headers", "status"),
    [("USD%2FNGN", KEY, 200), ("USD/NGN", KEY, 404), ("USD%252FNGN", KEY, 404), ("USD%2FNGN", None, 401)],
)
async def test_the_snapshot_needs_a_key_and_the_raw_path(clock, pair, headers, status):
    async with rig(clock, "stabyl") as r:
        got, body, _ = await r.request(f"/v1/partner/exchange/orderbook/{pair}/snapshot?levels=3", headers=headers)
        assert got == status
        if status == 200:
            assert decimals(pairs(body["data"]["bids"])) == r.market.bids(3)


@pytest.mark.parametrize(
    ("request_", "kind", "code"),
    [
        (subscribe("orderbook.*"), "error", "VALIDATION_FAILED"),
        (subscribe(BOOK, "candles.USD_NGN.2m"), "error", "VALIDATION_FAILED"),
        (subscribe("user.orders"), "error", "UNAUTHORIZED"),
        ({"type": "command"}, "command_error", "FORBIDDEN"),
        ({"type": "ping"}, "pong", None),
        ([], "error", "VALIDATION_FAILED"),
    ],
)
async def test_requests_that_subscribe_to_nothing(clock, request_, kind, code):
    async with rig(clock, "stabyl") as r:
        socket = await r.connect("/v1/ws")
        (reply,) = await ask(socket, request_)
        assert (reply["type"], reply.get("code"), r.face.subscriptions()) == (kind, code, [set()])


async def test_a_resume_replays_what_was_missed(clock):
    async with rig(clock, "stabyl") as r:
        resume = await outage(r)
        _, *replay = await ask(await r.connect("/v1/ws"), subscribe(BOOK, resume=resume))
        assert [message["seq"] - resume["seq"][BOOK] for message in replay] == [1, 2]


@pytest.mark.parametrize("cause", ["new epoch", "too old", "silent"])
async def test_a_resume_that_fails(clock, cause):
    async with rig(clock, "stabyl") as r:
        resume = await outage(r)
        r.face.silent_resume_failure = cause == "silent"
        if cause == "new epoch":
            r.face.new_epoch()
        clock.offset += 400 if cause == "too old" else 0
        r.nudge()
        replies = await ask(await r.connect("/v1/ws"), subscribe(BOOK, resume=resume))
        assert [reply["type"] for reply in replies] == ["connection_reset"] * (cause != "silent") + ["subscribed"]
        assert (replies[-1]["epoch"] != resume["epoch"]) == (cause == "new epoch")


async def test_a_missing_snapshot_a_full_book_mid_stream_and_a_reset(clock):
    async with rig(clock, "stabyl") as r:
        r.face.omit_snapshots = True
        socket = await r.connect("/v1/ws")
        assert "snapshots" not in (await ask(socket, subscribe(BOOK)))[0]
        r.face.send_full_book()
        r.face.connection_reset()
        book, reset = await messages(socket)
        assert (decimals(pairs(book["data"]["asks"])), reset) == (r.market.asks(), {"type": "connection_reset"})
        await ask(socket, {"type": "unsubscribe", "topics": [BOOK]})
        r.nudge()
        assert await messages(socket) == []


async def test_account_events_agree_with_rest(clock):
    async with rig(clock, "stabyl") as r:
        socket = await r.connect(f"/v1/ws?token={API_KEY}")
        await ask(socket, subscribe("user.orders", "user.fills"))
        r.account.fill(r.account.place("USD/NGN", "buy", "100", "1600"), "25")
        accepted, fill, partial = [message["data"] for message in await messages(socket)]
        assert (accepted["status"], accepted["time_in_force"], accepted["avg_fill_price"]) == ("accepted", "gtc", None)
        assert (partial["status"], partial["remaining_quantity"]) == ("partially_filled", "75.00")
        assert (fill["notional"], fill["fee"], fill["liquidity"]) == ("40000.00", "20.00", "maker")
        detail = await get(r, f"exchange/orders/{fill['order_id']}")
        assert (detail["order"]["time_in_force"], detail["fills"][0]["id"]) == ("GTC", fill["fill_id"])
        balances = (await get(r, "wallets/balances/overview"))["balances"]
        assert {b["currency"]: D(b["locked"]) for b in balances} == {a: b.locked for a, b in r.account.balances.items()}


async def test_orders_and_transactions_are_paged(clock):
    async with rig(clock, "stabyl") as r:
        for _ in range(110):
            r.account.place("USD/NGN", "buy", "1", "1000")
        pages = [(await get(r, f"exchange/orders?limit=500&offset={offset}"))["orders"] for offset in (0, 100)]
        assert len(pages[0]) == 100
        assert {row["id"] for page in pages for row in page} == set(map(r.face.wire_id, r.account.orders))
        assert (await r.request("/v1/partner/exchange/orders?status=open", headers=KEY))[0] == 400
        r.account.deposit("USD", "-5")
        first = await get(r, "wallets/transactions?limit=1")
        second = await get(r, f"wallets/transactions?cursor={first['next_cursor']}")
        assert [row["tx_type"] for row in first["items"] + second["items"]] == ["withdrawal", "deposit"]
        assert second["next_cursor"] is None


async def test_a_revoked_key_is_refused_everywhere_and_public_data_goes_on(clock):
    async with rig(clock, "stabyl") as r:
        assert (await r.request("/v1/partner/exchange/orders", "POST", KEY))[0] == 403
        keyed = await r.connect(f"/v1/ws?token={API_KEY}")
        r.faults.revoke_key()
        assert ([message["code"] for message in await messages(keyed)], keyed.closed) == (["UNAUTHORIZED"], True)
        assert (await r.refusal(f"/v1/ws?token={API_KEY}"), await r.refusal("/v1/ws")) == (401, None)
        assert (await r.request("/v1/partner/exchange/orders", headers=KEY))[0] == 401
