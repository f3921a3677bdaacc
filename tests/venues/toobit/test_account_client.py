import asyncio
import random
from contextlib import asynccontextmanager
from decimal import Decimal

import pytest

from tests.support.accounts import agrees
from tests.support.rig import rig
from tests.support.virtual_time import until
from tests.venues.toobit.samples import PERP, SPOT, USDC_PERP
from tests.venues.toobit.truth import account_differences
from tui.model import events
from tui.simulator.toobit.listen_keys import ListenKey
from tui.venues.toobit import listen_keys

BTC = "BTC/USDT:USDT"
NOT_PERMITTED = '{"code":-2015,"msg":"Invalid API-key, IP, or permissions for action."}'


@asynccontextmanager
async def account(clock, prepare=None, live=True, **options):
    options = {"running_market": False, "prepare": prepare and (lambda sim: prepare(sim.faces["toobit"]))} | options
    async with rig(clock, PERP, USDC_PERP, SPOT, **options) as r:
        r.engine.watch_accounts(["toobit"])
        store = await r.watch_account("toobit") if live else r.hub.account("toobit")
        yield r, r.sim.faces["toobit"], store


def calls(face, method):
    return [call for call in face.requests if call.method == method]


def rest(face, product, symbol, quantity="0.002"):
    return face.wallets[product].place(symbol, "buy", quantity, "1000", rest=False)


@pytest.mark.parametrize("skew", [0, 40, -40])
async def test_the_first_load_is_the_whole_account_whatever_the_local_clock(clock, skew):
    async with account(clock, client_clock=clock.skewed(skew)) as (_, face, store):
        assert account_differences(store, face) == []
        assert {order.type for order in store.open_orders} >= {
            "limit",
            "stop",
            "take_profit",
            "stop_loss",
            "trailing_stop",
        }
        assert {call.status for call in calls(face, "GET")} == {200}
        assert "3 days" in store.history_covers


async def test_every_page_is_loaded(clock):
    def crowd(face):
        for _ in range(1010):
            rest(face, "usdt", BTC, "0.0001")
        order = rest(face, "usdt", BTC, "1")
        for number in range(1010):
            clock.offset += 0.001 * (number % 2)
            face.wallets["usdt"].fill(order, "0.0001")

    async with account(clock, crowd) as (_, face, store):
        assert min(len(store.open_orders), len(store.fills)) > 1010
        assert account_differences(store, face) == []


async def test_a_fill_is_news_once_and_its_fee_follows(clock):
    async with account(clock, lambda face: setattr(face.forms, "one_key_for_all", True)) as (r, face, store):
        heard = r.listen()
        face.wallets["usdc"].fill(rest(face, "usdc", "BTC/USDC:USDC"))
        await agrees(store, face, account_differences, 7)
        news = [(e.history, f.quantity) for e in heard if isinstance(e, events.FillsUpdate) for f in e.fills]
        assert news == [(False, Decimal("0.002"))]


async def test_one_key_for_three_products_is_one_socket(clock):
    def share(face):
        face.listen_keys.live = dict.fromkeys(face.wallets, ListenKey("k" * 64, clock() + 3600))

    async with account(clock, share) as (_, face, store):
        face.wallets["spot"].fill(rest(face, "spot", "BTC/USDT"))
        await agrees(store, face, account_differences, 7)
        assert face.connections_opened == 1


async def test_what_happened_in_an_outage_is_recovered(clock):
    async with account(clock) as (_, face, store):
        futures, spot = face.wallets["usdt"], face.wallets["spot"]
        old = [rest(face, "usdt", BTC), rest(face, "spot", "BTC/USDT"), rest(face, "spot", "BTC/USDT")]
        await agrees(store, face, account_differences, 2)
        face.faults.mute("account")
        futures.fill(old[0])
        spot.fill(old[1])
        spot.fill(old[2], "0.001")
        spot.cancel(old[2])
        futures.fill(rest(face, "usdt", BTC))
        plans = [order for order in futures.open_orders if order.plan]
        futures.trigger(plans[0])
        futures.cancel(plans[1])
        assert account_differences(store, face)
        face.faults.disconnect("account")
        await agrees(store, face, account_differences, 8)


async def test_an_order_older_than_the_history_reaches_its_true_end(clock):
    orders = []

    def place_long_ago(face):
        orders.append(rest(face, "usdt", BTC))
        orders[0].created -= 9 * 86_400

    async with account(clock, place_long_ago) as (_, face, store):
        face.faults.mute("account")
        face.wallets["usdt"].cancel(orders[0])
        face.faults.disconnect("account")
        await agrees(store, face, account_differences, 5)


async def test_a_plan_that_is_no_longer_in_effect_does_not_stay_open(clock):
    async with account(clock) as (_, face, store):
        wallet = face.wallets["usdt"]
        wallet.cancel(next(order for order in wallet.open_orders if order.plan == "stop_loss"), "expired")
        await agrees(store, face, account_differences, 5)


@pytest.mark.parametrize("seed", [1, 2, 3])
async def test_the_account_is_true_after_seeded_faults(clock, seed):
    def vary(face):
        forms = face.forms
        forms.integers = ("usual", "numbers", "strings")[seed % 3]
        forms.one_key_for_all = forms.listed_plans = forms.recorded_positions = forms.value_in_contracts = seed == 2

    rng = random.Random(seed)
    async with account(clock, vary, seed=seed, running_market=True) as (r, face, store):
        faults = face.faults
        for _ in range(25):
            fault = rng.choice([faults.drop, faults.repeat, faults.reorder, faults.corrupt, None])
            fault("account", rng.randint(1, 3)) if fault else faults.disconnect("account")
            product, symbol = rng.choice([("usdt", BTC), ("usdc", "BTC/USDC:USDC"), ("spot", "BTC/USDT")])
            order = rest(face, product, symbol)
            await asyncio.sleep(rng.random())
            if order.is_open:
                face.wallets[product].fill(order, rng.choice(["0.001", "0.002"]))
        r.sim.pause()
        faults.clear()
        await agrees(store, face, account_differences, 130)
        assert faults.count > 10
        assert face.breaches == []


async def test_keys_are_extended_and_left_open(clock, monkeypatch):
    monkeypatch.setattr(listen_keys, "EXTEND_EVERY", 40.0)
    async with account(clock) as (_, face, _):
        await until(lambda: len(calls(face, "PUT")) == 6, 60, every=1)
        assert {call.status for call in calls(face, "PUT")} == {200}
    assert (len(face.listen_keys.live), calls(face, "DELETE")) == (3, [])


async def test_a_setting_closes_the_keys_on_exit(clock):
    async with account(clock, variables={"STABYL_TUI_TOOBIT_CLOSE_LISTEN_KEY": "true"}) as (_, face, _):
        assert len(face.listen_keys.live) == 3
    assert face.listen_keys.live == {}


async def test_a_warning_extends_the_keys(clock):
    async with account(clock) as (_, face, _):
        face.expire_listen_keys(100)
        await until(lambda: all(key.expires > clock() + 3000 for key in face.listen_keys.live.values()), 2)
        assert face.connections_opened == 3


@pytest.mark.parametrize("closes", [True, False])
async def test_an_ended_key_is_made_again_even_if_its_socket_stays_open(clock, monkeypatch, closes):
    monkeypatch.setattr(listen_keys, "EXTEND_EVERY", 40.0)
    async with account(clock, lambda face: setattr(face.forms, "expiry_closes_socket", closes)) as (_, face, store):
        face.expire_listen_keys()
        face.wallets["usdt"].fill(rest(face, "usdt", BTC))
        await agrees(store, face, account_differences, 15)
        assert (len(face.listen_keys.live), face.connections_opened) == (3, 6)


async def test_a_failed_extension_is_tried_again_and_in_the_end_the_keys_are_made_again(clock, monkeypatch):
    monkeypatch.setattr(listen_keys, "GIVE_UP_AFTER", 20.0)
    async with account(clock) as (_, face, store):
        face.faults.fail_rest(503, "", 2, "userDataStream")
        face.expire_listen_keys(200)
        await until(lambda: "not extended" in store.link.last_error and store.health.live, 2)
        await until(lambda: face.connections_opened == 6 and store.health.live, 40, every=1)


async def test_sockets_are_renewed_before_their_day_ends(clock, monkeypatch):
    assert listen_keys.RENEW_AFTER + listen_keys.EXTEND_EVERY < 24 * 3600
    monkeypatch.setattr(listen_keys, "EXTEND_EVERY", 31.0)
    monkeypatch.setattr(listen_keys, "RENEW_AFTER", 10.0)
    async with account(clock) as (_, face, store):
        await until(lambda: face.connections_opened == 6 and store.health.live, 40, every=1)
        assert "24-hour" in store.link.last_error


async def test_a_refused_timestamp_sets_the_clock_again(clock):
    late = '{"code":-1021,"msg":"Timestamp for this request is outside of the recvWindow."}'
    async with account(clock, lambda face: face.faults.fail_rest(400, late, path="positions")) as (_, face, store):
        assert sum(call.path == "/api/v1/time" for call in face.requests) == 2
        assert (account_differences(store, face), store.link.last_error) == ([], "")


@pytest.mark.parametrize("wrong", ["API_KEY", "API_SECRET"])
async def test_a_wrong_key_stops_with_a_remedy_and_markets_go_on(clock, wrong):
    async with account(clock, live=False, variables={f"STABYL_TUI_TOOBIT_{wrong}": "x" * 64}) as (r, face, store):
        market = await r.watch(SPOT)
        await asyncio.sleep(15)
        assert (store.health.status, market.health.status) == ("offline", "live")
        assert "keys set toobit" in store.health.remedy
        assert len(calls(face, "POST")) <= 3


async def test_a_revoked_key_goes_offline(clock):
    async with account(clock) as (_, face, store):
        face.faults.revoke_key()
        await until(lambda: store.health.status == "offline", 5)


async def test_a_product_that_the_key_lacks_is_named_and_not_asked_for_again(clock):
    def deny_spot(face):
        for path in ("userDataStream", "/api/v1/account", "/spot/"):
            face.faults.fail_rest(400, NOT_PERMITTED, 99, path)

    async with account(clock, deny_spot) as (_, face, store):
        assert {line.split()[2] for line in account_differences(store, face)} == {"spot"}
        assert "spot balances" in store.notes["balances"] and "No spot fills" in store.history_covers
        refused = face.faults.count
        await asyncio.sleep(65)
        assert (face.faults.count, store.health.status) == (refused, "live")


@pytest.mark.parametrize("path", ["/api/v2/", "/api/v1/time"])
async def test_the_account_is_whole_without_an_optional_route(clock, path):
    async with account(clock, lambda face: face.faults.fail_rest(404, "<html>", 99, path)) as (_, face, store):
        assert account_differences(store, face) == []


async def test_spot_fills_are_read_by_pair_where_a_symbol_is_required(clock):
    missing = '{"code":-1102,"msg":"Mandatory parameter symbol was not sent."}'
    async with account(clock, lambda face: face.faults.fail_rest(400, missing, 1, "account/trades")) as (
        _,
        face,
        store,
    ):
        assert face.wallets["spot"].fills
        assert account_differences(store, face) == []


async def test_a_list_that_fails_in_passing_keeps_the_account_from_live(clock):
    async with account(clock, lambda f: f.faults.fail_rest(503, "", 2, "positions"), live=False) as (_, face, store):
        await until(lambda: "503" in store.health.cause, 2)
        assert store.health.status == "syncing"
        await agrees(store, face, account_differences, 10)


async def test_a_new_contract_is_shown_once_its_size_is_known(clock):
    async with account(clock) as (_, face, store):
        face.multipliers["SOL"] = "0.1"
        face.add_market("SOL/USDT:USDT", "140", "0.01", "0.1")
        face.wallets["usdt"].fill(face.wallets["usdt"].place("SOL/USDT:USDT", "buy", "2", "100", rest=False))
        await until(lambda: store.activity, 1)
        assert [row for row in store.positions + store.fills if "SOL" in row.market] == []
        await agrees(store, face, account_differences, 130)
