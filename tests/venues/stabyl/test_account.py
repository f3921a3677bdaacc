import asyncio

import pytest

from tests.support.accounts import agrees, trade_through_faults
from tests.support.rig import rig
from tests.support.virtual_time import until
from tests.venues.stabyl.samples import KEY
from tests.venues.stabyl.truth import account_differences
from tui.model import events
from tui.model.status import Status
from tui.simulator.stabyl import rest
from tui.venues.stabyl import VENUE


def still(clock, **options):
    return rig(clock, KEY, running_market=False, **options)


def place(face):
    return face.account.place("USD/NGN", "buy", "10", "1600", rest=False)


def calls(face, ending):
    return [call for call in face.requests if call.path.endswith(ending)]


async def test_first_state_then_pushes_then_polled_balances(clock):
    async with still(clock) as r:
        face, store = r.sim.faces["stabyl"], await r.watch_account("stabyl")
        assert account_differences(store, face) == [] and store.fills and store.open_orders
        assert [entry.amount for entry in store.activity] == [transfer.amount for transfer in face.account.transfers]
        paths = [call.path for call in face.requests]
        assert paths.index("/v1/ws/subscribe") < paths.index("/v1/partner/exchange/orders")
        heard = r.listen()
        face.account.fill(place(face), "4")
        assert account_differences(store, face)
        await agrees(store, face, account_differences, 4)
        assert [e.history for e in heard if isinstance(e, events.FillsUpdate)] == [False]
        assert not calls(face, "/exchange/fills")


async def test_orders_and_transactions_are_paged_whatever_the_cap(clock, monkeypatch):
    monkeypatch.setattr(rest, "MOST_ROWS", 3)
    async with still(clock) as r:
        face = r.sim.faces["stabyl"]
        for _ in range(10):
            place(face)
            face.account.deposit("USD", "5")
        store = await r.watch_account("stabyl")
        assert account_differences(store, face) == [] and len(store.activity) == len(face.account.transfers)


async def test_a_long_history_of_fills_does_not_hold_up_going_live(clock):
    async with still(clock) as r:
        face = r.sim.faces["stabyl"]
        for _ in range(50):
            face.account.fill(place(face))
        store = await r.watch_account("stabyl")
        assert len(store.fills) == 40 and "still loading" in store.history_covers
        await agrees(store, face, account_differences, 40)
        assert "still loading" not in store.history_covers


@pytest.mark.parametrize("resume", ["works", "silent", "reset"])
async def test_an_outage_loses_nothing_and_raises_no_notice(clock, resume):
    async with still(clock) as r:
        face, store = r.sim.faces["stabyl"], await r.watch_account("stabyl")
        filled, cancelled = place(face), place(face)
        face.account.fill(filled, "1")
        await asyncio.sleep(1)
        face.silent_resume_failure = resume == "silent"
        face.faults.refuse_sockets(503)
        face.faults.disconnect()
        if resume == "reset":
            face.new_epoch()
        heard = r.listen()
        face.account.fill(filled)
        face.account.cancel(cancelled)
        face.account.fill(place(face))
        await asyncio.sleep(3)
        face.faults.clear()
        await until(lambda: store.health.live)
        assert account_differences(store, face) == []
        assert calls(face, "/subscribe")[1].query["resume"]["seq"].keys() == {"user.orders", "user.fills"}
        assert {e.history for e in heard if isinstance(e, events.FillsUpdate)} == {True}


async def test_an_order_too_old_to_be_listed_is_confirmed_by_its_details(clock, monkeypatch):
    monkeypatch.setattr(rest, "MOST_ROWS", 2)
    async with still(clock) as r:
        face, store = r.sim.faces["stabyl"], await r.watch_account("stabyl")
        oldest = place(face)
        for _ in range(4):
            await asyncio.sleep(30)
            face.account.cancel(place(face))
        await asyncio.sleep(100)
        face.faults.drop("account")
        face.account.cancel(oldest, "expired")
        await agrees(store, face, account_differences, 35)
        assert calls(face, face.wire_id(oldest.id))


async def test_a_jump_in_seq_reconciles_at_once(clock):
    async with still(clock) as r:
        face, store = r.sim.faces["stabyl"], await r.watch_account("stabyl")
        order = place(face)
        face.faults.drop("account", 2)
        face.account.fill(order)
        place(face)
        await agrees(store, face, account_differences, 4)


async def test_a_counter_that_skips_does_not_reconcile_in_a_loop(clock):
    async with still(clock) as r:
        face, store = r.sim.faces["stabyl"], await r.watch_account("stabyl")
        face.seq_skips, heard = True, r.listen()
        for _ in range(120):
            face.account.cancel(place(face))
            await asyncio.sleep(1)
        assert sum(isinstance(e, events.LoadStarted) for e in heard) <= 13
        await agrees(store, face, account_differences, 4)


async def test_a_key_without_wallet_access_still_gives_orders_and_fills(clock):
    async with still(clock) as r:
        face = r.sim.faces["stabyl"]
        face.wallet_access = False
        store = await r.watch_account("stabyl")
        face.account.fill(place(face))
        await asyncio.sleep(40)
        assert {line.split()[0] for line in account_differences(store, face)} == {"balance"}
        assert store.health.live and "wallet-read" in store.history_covers and len(calls(face, "/overview")) == 1


async def test_a_revoked_key_stops_the_account_alone(clock):
    async with rig(clock, KEY) as r:
        face, store = r.sim.faces["stabyl"], await r.watch_account("stabyl")
        await r.watch(KEY)
        face.faults.revoke_key()
        await asyncio.sleep(30)
        assert store.health.status is Status.OFFLINE and "keys set stabyl" in store.health.remedy
        assert face.connections_opened == 2
        await r.settle(KEY)


async def test_without_a_key_nothing_connects(clock):
    async with still(clock, keys=False) as r:
        r.engine.watch_accounts(["stabyl"])
        await until(lambda: not r.link("stabyl", "account").configured)
        assert not r.sim.faces["stabyl"].requests


def test_the_key_advice_passes_on_the_warning_about_desktops():
    assert "desktop" in VENUE.schema.key_advice


@pytest.mark.parametrize("seed", [1, 2, 3, 4])
async def test_the_account_equals_the_truth_after_faults(clock, seed):
    async with still(clock, seed=seed) as r:
        face, store = r.sim.faces["stabyl"], await r.watch_account("stabyl")
        face.silent_resume_failure, face.seq_skips = seed % 2 == 0, seed > 2
        await trade_through_faults(face, ["USD/NGN"], seed, [face.new_epoch, face.connection_reset])
        await agrees(store, face, account_differences, 70)
        assert not face.breaches
