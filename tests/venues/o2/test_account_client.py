import asyncio
import random

import pytest

from tests.support.rig import rig
from tests.support.virtual_time import until
from tests.venues.o2.test_client import KEY, SYMBOL, calls, forms, setting
from tests.venues.o2.truth import account_differences
from tui.model.events import FillsUpdate, Source
from tui.model.status import Status

UNKNOWN = "5ec2e7" * 10 + "abcd"


def still(clock, **more):
    return rig(clock, KEY, running_market=False, **more)


def trade_off_book(face, count=1):
    for _ in range(count):
        face.account.fill(face.account.place(SYMBOL, "buy", "0.001", "3000", rest=False))


def news(heard):
    return [fill for event in heard if isinstance(event, FillsUpdate) and not event.history for fill in event.fills]


async def refusal(live):
    live.engine.watch_accounts(["o2"])
    await until(lambda: live.link("o2", "account").health.status is Status.OFFLINE, 5)
    return live.link("o2", "account")


async def test_the_first_load_is_quick_true_and_raises_no_notice(clock):
    async with rig(clock, "o2", running_market=False) as live:
        heard, started, face = live.listen(), clock(), live.sim.faces["o2"]
        store = await live.watch_account("o2")
        assert clock() - started < 3
        assert store.fills
        assert (account_differences(store, face), news(heard), face.breaches) == ([], [], [])
        assert "500 fills" in store.history_covers
        await until(lambda: [entry.kind for entry in store.activity] == ["nonce"], 2)


async def test_a_new_fill_is_news_once_even_if_the_list_fails_at_first(clock):
    async with still(clock) as live:
        store, face = await live.watch_account("o2"), live.sim.faces["o2"]
        heard = live.listen()
        face.faults.fail_rest(200, '{"trades":[]}', path="trades_by_account")
        trade_off_book(face)
        await until(lambda: not account_differences(store, face), 4)
        await asyncio.sleep(70)
        assert [fill.id for fill in news(heard)] == [face.wire_id(face.account.fills[-1].id)]


@pytest.mark.parametrize("inclusive", [False, True])
async def test_an_outage_of_several_pages_loses_nothing(clock, inclusive):
    async with still(clock, prepare=forms(inclusive_pages=inclusive, bare_ids=inclusive)) as live:
        face = live.sim.faces["o2"]
        ended, resting = (face.account.place(SYMBOL, "buy", "0.001", "2000", rest=False) for _ in range(2))
        trade_off_book(face, 210)
        store = await live.watch_account("o2")
        assert face.wire_id(resting.id) in [order.id for order in store.open_orders]
        face.faults.disconnect("account")
        await until(lambda: not store.health.live, 1, every=0.01)
        face.account.cancel(ended)
        trade_off_book(face, 60)
        await until(lambda: store.health.live)
        shown = {face.wire_id(order.id) for order in face.account.orders.values() if order.id >= ended.id}
        # Only ended orders beyond the first page of history may be missing.
        assert all("order" in line and "shown None" in line for line in account_differences(store, face))
        assert len(shown & {order.id for order in store.orders}) == 262
        assert face.breaches == []


@pytest.mark.parametrize("seed", [1, 2, 3])
async def test_the_account_ends_true_after_faults(clock, seed):
    prepare = forms(sparse_orders=seed == 2, numbers=seed == 3, order_time="ns", short_actions=seed == 3)
    async with rig(clock, KEY, seed=seed, prepare=prepare) as live:
        store, face, chance = await live.watch_account("o2"), live.sim.faces["o2"], random.Random(seed)
        faults = face.faults
        for fault in chance.sample(
            [faults.disconnect, faults.drop, faults.repeat, faults.reorder, faults.corrupt] * 3, 15
        ):
            fault("account")
            trade_off_book(face, chance.randrange(3))
            await asyncio.sleep(chance.uniform(0.2, 4))
        live.sim.pause()
        faults.clear()
        await until(lambda: store.health.live and not account_differences(store, face), 90, every=1)
        assert (faults.count > 8, face.breaches) == (True, [])


async def test_an_account_that_never_stops_filling_is_live_again_after_an_outage(clock):
    async with still(clock) as live:
        store, face = await live.watch_account("o2"), live.sim.faces["o2"]
        face.faults.slow_rest(0.5, "trades_by_account")
        face.faults.disconnect("account")
        for _ in range(40):
            trade_off_book(face)
            await asyncio.sleep(0.2)
        assert store.health.live


async def test_failing_fills_and_a_paused_market_do_not_keep_the_account_down(clock):
    async with still(clock) as live:
        face = live.sim.faces["o2"]
        face.faults.fail_rest(500, "{}", n=2, path="trades_by_account")
        face.faults.fail_rest(400, '{"code":2001,"message":"paused"}', path="/orders")
        store = await live.watch_account("o2")
        assert "fills could not be read" in store.link.last_error
        await until(lambda: not account_differences(store, face), 70, every=1)


async def test_leaving_unsubscribes_from_all_three_streams(clock):
    async with still(clock) as live:
        await live.watch_account("o2")
        face = live.sim.faces["o2"]
        live.engine.reconnect(Source("o2", "account"))
        await until(lambda: all(calls(face, f"unsubscribe_{name}") for name in ("orders", "balances", "nonce")), 2)


@pytest.mark.parametrize("form", ["trade account", "evm"])
async def test_the_setting_may_be_a_trade_account_id_or_an_evm_address(clock, form):
    def prepare(sim):
        account, sim.faces["o2"].forms.missing_account_error = sim.faces["o2"].trade_accounts[0], True
        account.owner = "0x" + "0" * 24 + "ab" * 20
        variables.update(setting(account="0x" + "Ab" * 20 if form == "evm" else account.id.upper()))

    variables = setting(account="")
    async with still(clock, prepare=prepare, variables=variables) as live:
        assert account_differences(await live.watch_account("o2"), live.sim.faces["o2"]) == []


async def test_no_setting_gives_the_remedy(clock):
    async with still(clock, keys=False) as live:
        link = await refusal(live)
        assert (link.configured, "STABYL_TUI_O2_ACCOUNT" in link.health.remedy) == (False, True)
        assert not live.sim.faces["o2"].requests


@pytest.mark.parametrize("value", [UNKNOWN, f"0x{UNKNOWN}f", "5ec2e7 " * 12, f"0x{UNKNOWN[:-1]}g"])
async def test_what_is_no_address_is_neither_sent_nor_shown(clock, value):
    async with still(clock, variables=setting(account=value)) as live:
        detail = (await refusal(live)).health.detail
        assert ("was not sent" in detail, "5ec2e7" in detail) == (True, False)
        assert not live.sim.faces["o2"].requests


async def test_an_unknown_address_goes_no_further_than_the_look_up(clock, caplog):
    async with still(clock, variables=setting(account=f"0x{UNKNOWN}")) as live:
        frames, face = [], live.sim.faces["o2"]
        live.engine.pipeline.taps.append(frames.append)
        face.faults.fail_rest(500, f'{{"message":"cannot find 0x{UNKNOWN}"}}')
        link = await refusal(live)
        assert "no trade account" in link.health.cause
        assert {call.path for call in face.requests} == {"/v1/accounts"}
        assert "5ec2e7" not in repr(frames) + caplog.text
