import asyncio
from contextlib import asynccontextmanager

import pytest

from tests.support.accounts import agrees, trade_through_faults
from tests.support.rig import rig
from tests.support.virtual_time import until
from tests.venues.binance.truth import account_differences
from tui.model import events
from tui.model.market import everything
from tui.model.status import Status
from tui.simulator.binance import api
from tui.venues.binance import account_client, user_stream

TRADED = ["BTC/USDT", "ETH/USDT", "SOL/USDT"]
SOL = "binance:SOL/USDT"


@asynccontextmanager
async def signed_in(clock, key_type="hmac", symbols=("SOL/USDT",), us=False, settings=None, before=None, **options):
    def prepare(sim):
        face = sim.faces["binance"]
        face.key_type, face.us = key_type, us
        if before:
            before(face)

    settings = {"environment": "us" if us else "production"} | (settings or {})
    variables = {f"STABYL_TUI_BINANCE_{name.upper()}": value for name, value in settings.items()}
    keys = [f"binance:{symbol}" for symbol in symbols]
    async with rig(clock, *keys, running_market=False, prepare=prepare, variables=variables, **options) as r:
        r.engine.watch_accounts(["binance"])
        face, store = r.sim.faces["binance"], r.hub.account("binance")
        await until(lambda: store.health.live or store.health.status is Status.OFFLINE, 3)
        yield r, face, store


def sent(face):
    return [call.path.rpartition("/")[2] for call in face.requests if call.path.startswith("/ws-api/v3/")]


def place(face, symbol="SOL/USDT", quantity="2"):
    return face.account.place(symbol, "buy", quantity, face.market(symbol).bids(1)[0][0], rest=False)


async def outage(face, store, work):
    face.faults.disconnect("account")
    work()
    await until(lambda: not store.health.live, 1, every=0.01)
    await until(lambda: store.health.live, 5)


@pytest.mark.parametrize(
    ("key_type", "way_in"),
    [
        ("ed25519", ["session.logon", "userDataStream.subscribe", "session.status"]),
        ("hmac", ["userDataStream.subscribe.signature"]),
        ("rsa", ["userDataStream.subscribe.signature"]),
    ],
)
async def test_each_key_type_subscribes_loads_follows_and_unsubscribes(clock, key_type, way_in):
    async with signed_in(clock, key_type, TRADED) as (r, face, store):
        assert sent(face)[: len(way_in) + 3] == ["time", *way_in, "account.status", "openOrders.status"]
        assert account_differences(store, face) == [] and store.fills and "SOL/USDT" in store.history_covers
        reads = [call.query for call in face.requests if call.path.endswith("myTrades")]
        assert {"signature" in query for query in reads} == {key_type != "ed25519"}
        heard = r.listen()
        face.account.fill(place(face), "1")
        face.account.deposit("SOL", "-3")
        await agrees(store, face, account_differences, 0.5)
        assert [e.history for e in heard if isinstance(e, events.FillsUpdate)] == [False]
        assert [(entry.amount, entry.asset) for entry in store.activity] == [(-3, "SOL")]
        r.engine.reconnect(events.Source("binance", "account"))
        await until(lambda: "userDataStream.unsubscribe" in sent(face), 1)


@pytest.mark.parametrize("skew", [-30, 30])
async def test_signatures_use_the_venues_clock(clock, skew):
    async with signed_in(clock, client_clock=clock.skewed(skew)) as (_, face, store):
        assert store.health.live and {call.status for call in face.requests if call.method == "MESSAGE"} == {200}


async def test_a_refused_timestamp_reads_the_time_and_retries(clock):
    def refuse(face):
        face.faults.fail_rest(400, {"code": -1021, "msg": "outside"}, path="account.status")

    async with signed_in(clock, before=refuse) as (_, face, store):
        assert store.health.live and sent(face)[2:5] == ["account.status", "time", "account.status"]


@pytest.mark.parametrize("status", [429, 418])
async def test_a_rate_limit_pauses_every_call_as_told(clock, status):
    async with signed_in(clock) as (r, face, store):
        face.faults.fail_rest(status, "{}", path="openOrders.status", retry_after=40)
        await until(lambda: store.health.retry_at, 70)
        assert store.health.retry_at - clock() == pytest.approx(40, abs=1)
        requests = len(face.requests)
        r.engine.watch({SOL: everything()})
        await asyncio.sleep(35)
        assert len(face.requests) == requests
        await until(lambda: store.health.live, 10)
        assert not face.breaches


async def test_an_outage_loses_no_fill_even_over_pages_or_in_a_new_market(clock, monkeypatch):
    async with signed_in(clock, symbols=["SOL/USDT", "XRP/USDT"]) as (_, face, store):
        monkeypatch.setattr(account_client, "_FILLS_A_PAGE", 3)
        filled, cancelled = place(face, quantity="10"), place(face)
        await asyncio.sleep(0.5)

        def trade():
            for _ in range(10):
                face.account.fill(filled, "1")
            face.account.cancel(cancelled)
            face.account.fill(place(face, "XRP/USDT"))

        assert "XRP/USDT" not in store.history_covers
        await outage(face, store, trade)
        assert account_differences(store, face) == []


async def test_an_order_older_than_the_recent_ones_is_confirmed_by_itself(clock, monkeypatch):
    async with signed_in(clock) as (_, face, store):
        monkeypatch.setattr(account_client, "_RECENT_ORDERS", 1)
        old, _ = place(face), place(face)
        await asyncio.sleep(0.5)
        await outage(face, store, lambda: face.account.cancel(old, "expired"))
        assert account_differences(store, face) == [] and sent(face).count("order.status") == 1


async def test_a_server_without_the_extra_reads_still_goes_live(clock, monkeypatch):
    for method in ("time", "allOrders", "order.status"):
        monkeypatch.delitem(api.QUERIES, method)
    async with signed_in(clock) as (_, face, store):
        order = place(face)
        await asyncio.sleep(0.5)
        await outage(face, store, lambda: face.account.fill(order))
        assert [o.status for o in store.orders if o.id == str(order.id)] == ["closed"]
        assert len(store.fills) == len(face.account.fills)


async def test_a_quiet_account_reconciles_cheaply(clock):
    async with signed_in(clock, symbols=TRADED) as (_, face, _store):
        face.requests.clear()
        await asyncio.sleep(130)
        assert sent(face) == ["account.status", "openOrders.status"] * 2


async def test_the_setting_adds_a_market_that_the_balances_do_not_point_to(clock):
    def round_trip(face):
        face.account.fill(place(face, "XRP/USDT"))
        face.account.fill(face.account.place("XRP/USDT", "sell", "2", "3", rest=False))

    options = {"symbols": ["XRP/USDT"], "before": round_trip}
    async with signed_in(clock, **options) as (_, _face, store):
        assert store.fills == []
    async with signed_in(clock, settings={"history_markets": "xrpusdt, nothing"}, **options) as (_, face, store):
        assert account_differences(store, face) == [] and "nothing" in store.link.last_error


async def test_it_works_without_the_market_list(clock):
    async with signed_in(clock, before=lambda face: face.faults.fail_rest(451, "{}", 9, "exchangeInfo")) as run:
        _, face, store = run
        assert store.health.live and {fill.market for fill in store.fills} == {"binance:SOLUSDT"}
        assert (len(store.fills), len(store.orders)) == (len(face.account.fills), len(face.account.orders))


@pytest.mark.parametrize("fault", ["terminate_event_stream", "server_shutdown", "cut_at_24_hours"])
async def test_the_stream_is_opened_again_when_it_ends(clock, fault):
    async with signed_in(clock, "ed25519") as (_, face, store):
        getattr(face, fault)()
        face.account.fill(place(face))
        await until(lambda: sent(face).count("session.logon") == 2, 2)
        await agrees(store, face, account_differences, 2)


async def test_the_session_status_reveals_a_subscription_lost_in_silence(clock):
    async with signed_in(clock, "ed25519") as (_, face, store):
        face.faults.drop("account")
        face.terminate_event_stream()
        await until(lambda: store.link.connections == 2 and store.health.live, 70)


@pytest.mark.parametrize("key_type", ["hmac", "ed25519"])
async def test_a_revoked_key_stops_the_account_alone(clock, key_type):
    async with signed_in(clock, key_type) as (r, face, store):
        face.faults.revoke_key()
        await asyncio.sleep(30)
        assert store.health.status is Status.OFFLINE and "keys set binance" in store.health.remedy
        assert face.connections_opened == 2 and "userDataStream.start" not in sent(face)
        await r.watch(SOL)


async def test_listen_keys_are_never_tried_outside_the_us(clock):
    def prepare(sim):
        sim.faces["binance"].us = True

    async with rig(clock, SOL, running_market=False, prepare=prepare) as r:
        r.engine.watch_accounts(["binance"])
        await until(lambda: "refused userDataStream.subscribe.signature" in r.link("binance", "account").health.cause)
        assert "userDataStream.start" not in sent(r.sim.faces["binance"])


async def test_the_us_prefers_the_signed_subscription(clock):
    async with signed_in(clock, settings={"environment": "us"}) as (_, face, store):
        assert store.health.live and "userDataStream.start" not in sent(face)


@pytest.mark.parametrize("close", [False, True])
async def test_the_life_of_a_listen_key(clock, monkeypatch, close):
    assert user_stream.RENEW_LISTEN_KEY_EVERY <= 1800
    monkeypatch.setattr(user_stream, "RENEW_LISTEN_KEY_EVERY", 20.0)
    async with signed_in(clock, us=True, settings={"close_listen_key": str(close)}) as (r, face, store):
        face.account.fill(place(face))
        await agrees(store, face, account_differences, 0.5)
        await asyncio.sleep(45)
        assert sent(face).count("userDataStream.ping") == 2
        face.expire_listen_key()
        face.account.fill(place(face))
        await agrees(store, face, account_differences, 5)
        key = face.user_stream.listen_key
        r.engine.reconnect(events.Source("binance", "account"))
        await until(lambda: sent(face).count("userDataStream.start") == 3 and store.health.live, 5)
        assert (face.user_stream.listen_key != key) == close


@pytest.mark.parametrize(("seed", "key_type", "us"), [(1, "hmac", False), (2, "ed25519", False), (3, "hmac", True)])
async def test_the_account_equals_the_truth_after_faults(clock, seed, key_type, us):
    async with signed_in(clock, key_type, TRADED, us, seed=seed) as (_, face, store):
        own = [face.expire_listen_key if us else face.terminate_event_stream, face.server_shutdown]
        await trade_through_faults(face, TRADED, seed, own)
        await agrees(store, face, account_differences, 130)
        assert not face.breaches and face.peak_usage <= 0.5
