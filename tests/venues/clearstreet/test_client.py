import asyncio
import random
from decimal import Decimal

import pytest

from tests.support.accounts import agrees
from tests.support.rig import rig
from tests.support.virtual_time import until
from tests.venues.clearstreet.truth import account_differences
from tui.model.events import FillsUpdate, OrdersUpdate
from tui.model.status import Status
from tui.venues.clearstreet import reads

VENUE = "clearstreet"


def still(clock, **settings):
    variables = {f"STABYL_TUI_CLEARSTREET_{name.upper()}": value for name, value in settings.items()}
    return rig(clock, VENUE, running_market=False, variables=variables)


def trade(face, count=1, side="buy"):
    for _ in range(count):
        face.account.fill(face.account.place("AAPL", side, "1", "270", rest=False))


def news(heard, kind):
    return [event for event in heard if isinstance(event, kind) and not event.history]


def token_requests(face):
    return sum(call.method == "POST" for call in face.requests)


async def offline(live):
    live.engine.watch_accounts([VENUE])
    link = live.link(VENUE, "account")
    await until(lambda: link.health.status is Status.OFFLINE, 20)
    return link.health


async def test_every_account_loads_quickly_with_all_pages_and_no_notice(clock, monkeypatch):
    async with still(clock) as live:
        face, heard, started = live.sim.faces[VENUE], live.listen(), clock()
        store = await live.watch_account(VENUE)
        assert clock() - started < 3
        assert (account_differences(store, face), news(heard, FillsUpdate | OrdersUpdate)) == ([], [])
        assert (len(face.subscriptions()), face.breaches, face.peak_usage <= 0.6) == (2, [], True)
        carried = next(position for position in store.positions if position.market == "clearstreet:KO")
        assert carried.unrealised == (carried.mark_price - Decimal("68.94")) * 1200
        assert [balance.account for balance in store.balances if balance.kind == "equity"] == ["ACC0001", "ACC0002"]
        monkeypatch.setattr(reads, "_PAGE_SIZE", 3)
        face.forms.endless_pages = True
        face.blotters[0].carry("MSFT", Decimal(-5), Decimal(400))
        await agrees(store, face, account_differences, 70)
        assert any("page_token" in call.query for call in face.requests if call.path.endswith("/positions"))


@pytest.mark.parametrize("listable", [True, False])
@pytest.mark.parametrize("name", ["100001", "ACC0002, 100001"])
async def test_the_setting_picks_accounts_by_id_or_number(clock, name, listable):
    async with still(clock, account=name) as live:
        face = live.sim.faces[VENUE]
        if not listable:
            face.faults.fail_rest(403, '{"detail":"no"}', path="/accounts")
        store = await live.watch_account(VENUE)
        assert ({order.account for order in store.orders}, face.connections_opened) == ({"ACC0002"}, 1)


async def test_an_unknown_account_gets_the_choices(clock):
    async with still(clock, account="ACC9") as live:
        assert "Choose from ACC0001, ACC0002" in (await offline(live)).remedy


@pytest.mark.parametrize("wrong", [{"api_secret": "a-wrong-secret"}, {"audience": "https://elsewhere.test"}])
async def test_refused_credentials_stop_at_once(clock, wrong):
    async with still(clock, **wrong) as live:
        assert "keys set clearstreet" in (await offline(live)).remedy
        await asyncio.sleep(60)
        assert len(live.sim.faces[VENUE].requests) == 1


async def test_a_new_fill_is_news_once_and_the_token_outlives_a_reconnection(clock):
    async with still(clock) as live:
        store, face = await live.watch_account(VENUE), live.sim.faces[VENUE]
        heard = live.listen()
        trade(face)
        await agrees(store, face, account_differences, 1)
        face.faults.disconnect("account")
        await until(lambda: not store.health.live, 1)
        trade(face)
        await agrees(store, face, account_differences, 10)
        assert (sum(len(event.fills) for event in news(heard, FillsUpdate)), token_requests(face)) == (1, 1)


async def test_new_sockets_open_before_the_token_ends_even_if_a_renewal_fails(clock):
    async with still(clock) as live:
        face = live.sim.faces[VENUE]
        face.tokens.life_seconds = 60
        store = await live.watch_account(VENUE)
        [first] = face.tokens.issued
        face.faults.fail_rest(503, "{}", path="/oauth/token")
        await until(lambda: face.connections_opened == 4 and store.health.live)
        assert (face.tokens.valid(first), len(face.tokens.issued)) == (True, 2)


async def test_a_token_that_ends_early_is_renewed_each_time(clock):
    async with still(clock) as live:
        store, face = await live.watch_account(VENUE), live.sim.faces[VENUE]
        for issued in (2, 3, 4):
            face.expire_tokens()
            await asyncio.sleep(10)
            assert (store.health.live, len(face.tokens.issued)) == (True, issued)


async def test_a_401_renews_once_and_then_stops(clock):
    async with still(clock) as live:
        face = live.sim.faces[VENUE]
        face.faults.fail_rest(401, '{"detail":"not today"}', n=99, path="/accounts")
        assert ("not today" in (await offline(live)).cause, token_requests(face)) == (True, 2)


async def test_a_refused_subscription_renews_once_and_then_stops(clock):
    async with still(clock, account="ACC0001") as live:
        face = live.sim.faces[VENUE]
        ack = {"type": "subscribe-activity-ack", "success": False, "details": "not entitled"}
        face.received = lambda connection, _text: face.send(connection, {"payload": ack})
        assert ("not entitled" in (await offline(live)).cause, token_requests(face)) == (True, 2)


async def test_a_slow_replay_is_waited_for_and_a_dead_one_is_not(clock):
    async with still(clock, account="ACC0001") as live:
        face, store = live.sim.faces[VENUE], live.hub.account(VENUE)
        face.received = lambda _connection, _text: None
        live.engine.watch_accounts([VENUE])
        [connection] = await until(lambda: list(face.connections))
        for sequence in range(1, 4):
            face.send(connection, {"sequence": sequence, "payload": {"type": "buying-power-update", "data": {}}})
            await asyncio.sleep(5)
        assert (store.health.status, face.connections_opened) == (Status.SYNCING, 1)
        await until(lambda: "did not complete" in store.health.cause, 20)


@pytest.mark.parametrize("fault", ["drop", "corrupt"])
async def test_a_gap_is_unverified_until_a_new_replay(clock, fault):
    async with still(clock) as live:
        store, face = await live.watch_account(VENUE), live.sim.faces[VENUE]
        getattr(face.faults, fault)("account", 3)
        trade(face)
        await until(lambda: store.health.status is Status.UNVERIFIED, 0.3)
        await agrees(store, face, account_differences, 6)
        assert face.connections_opened == 4


async def test_a_gap_that_comes_back_is_accepted_and_a_counter_that_skips_is_learnt(clock):
    async with still(clock, account="ACC0001") as live:
        store, face = await live.watch_account(VENUE), live.sim.faces[VENUE]
        for _ in range(9):
            face.skip_sequence()
            trade(face)
            await asyncio.sleep(20)
            assert store.health.live
        assert face.connections_opened == 6


async def test_a_new_day_starts_a_new_replay(clock):
    async with still(clock) as live:
        store, face = await live.watch_account(VENUE), live.sim.faces[VENUE]
        face.new_day()
        trade(face, side="sell")
        await until(lambda: face.connections_opened == 4, 5)
        await agrees(store, face, account_differences, 5)


async def test_notices_and_failing_extras_leave_the_account_live(clock):
    async with still(clock) as live:
        face = live.sim.faces[VENUE]
        face.faults.fail_rest(403, '{"detail":"no PnL for you"}', n=99, path="/pnl-")
        face.faults.fail_rest(404, "{}", n=99, path="/orders")
        store = await live.watch_account(VENUE)
        assert account_differences(store, face) == []
        assert {position.mark_price for position in store.positions} == {None}
        face.error_notice("busy")
        await asyncio.sleep(20)
        assert (store.health.live, store.link.last_error) == (True, "Clear Street says: busy")


@pytest.mark.parametrize("seed", [1, 2, 3])
async def test_the_accounts_end_true_after_faults(clock, seed):
    async with rig(clock, VENUE, seed=seed) as live:
        face, chance = live.sim.faces[VENUE], random.Random(seed)
        face.forms.bare_trades = face.forms.wrapped_orders = face.forms.flat_positions = seed == 2
        face.forms.shared_sequences = seed == 3
        store, faults = await live.watch_account(VENUE), face.faults
        for fault in chance.sample(
            [faults.disconnect, faults.drop, faults.repeat, faults.reorder, faults.corrupt] * 3, 15
        ):
            fault("account")
            trade(face, chance.randrange(3), chance.choice(["buy", "sell"]))
            await asyncio.sleep(chance.uniform(0.2, 4))
        live.sim.pause()
        faults.clear()
        await agrees(store, face, account_differences, 150)
        assert (faults.count > 8, face.breaches) == (True, [])
