import asyncio
from itertools import pairwise

from tests.support.rig import make_engine, rig
from tests.support.virtual_time import until
from tui.cli.headless import running
from tui.model import events
from tui.model.events import Source
from tui.model.market import everything
from tui.model.status import Status

KEY = "binance:BTC/USDT"


def waits(heard_at):
    return [event.health.retry_at - time for time, event in heard_at if event.health.retry_at]


def link_changes(engine):
    heard = []
    engine.hub.observe(lambda _, event: isinstance(event, events.LinkChanged) and heard.append((engine.now(), event)))
    return heard


async def test_an_unreachable_venue_is_retried_ever_more_slowly_up_to_a_cap(clock):
    async with running(make_engine({}, clock)) as engine:
        heard = link_changes(engine)
        engine.watch({KEY: everything()})
        await until(lambda: len(waits(heard)) >= 12, 400, every=1)
        health = engine.hub.market(KEY).health
    assert health.status is Status.CONNECTING and "connection refused" in health.cause and "--demo" in health.remedy
    assert waits(heard)[0] <= 0.5 and all(15 <= wait <= 30.01 for wait in waits(heard)[6:])


async def test_the_backoff_is_reset_by_data_and_not_by_connecting(clock):
    async with rig(clock, KEY, running_market=False) as desk:
        face, heard = desk.sim.faces["binance"], link_changes(desk.engine)
        desk.engine.watch({KEY: everything()})
        for opened in range(1, 6):
            await until(lambda opened=opened: face.connections_opened == opened and face.connections)
            face.faults.disconnect()
        await desk.settle(KEY)
        await asyncio.sleep(10)
        face.faults.disconnect()
        await until(lambda: len(waits(heard)) == 6)
    assert all(later >= earlier for earlier, later in pairwise(waits(heard)[:5]))
    assert waits(heard)[4] >= 4 and waits(heard)[5] <= 0.51


async def test_a_blocked_region_is_not_retried_until_the_user_asks(clock):
    async with rig(clock, KEY, running_market=False) as desk:
        face = desk.sim.faces["binance"]
        face.faults.refuse_sockets(451)
        desk.engine.watch({KEY: everything()})
        await asyncio.sleep(120)
        assert desk.hub.market(KEY).health.status is Status.OFFLINE and face.faults.effects["refuse_sockets"] == 1
        face.faults.clear()
        desk.engine.reconnect(Source("binance", "market"))
        await desk.settle(KEY, timeout=5)


async def test_a_fault_in_a_client_is_reported_and_retried(clock, monkeypatch):
    async with rig(clock, KEY, running_market=False) as desk:
        with monkeypatch.context() as broken:
            broken.setattr("tui.venues.binance.client.Client.fetch_book", lambda *_: 1 / 0)
            desk.engine.watch({KEY: everything()})
            await until(lambda: "internal error (ZeroDivisionError)" in desk.hub.market(KEY).health.cause)
        await desk.settle(KEY)


async def test_a_connection_that_nothing_needs_is_closed_and_opened_again_on_demand(clock):
    async with rig(clock, KEY, running_market=False) as desk:
        await desk.watch(KEY)
        desk.engine.watch({})
        await until(lambda: not desk.sim.faces["binance"].connections, 70)
        assert not desk.link("binance").started
        await desk.watch(KEY)
        assert desk.book_is_true(KEY)
