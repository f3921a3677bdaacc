"""It cannot move money, and its secrets stay secret."""

import asyncio
import logging
from urllib.parse import quote

import pytest

from tests.conformance.markets import MARKETS
from tests.net.peers import gateway, server
from tests.support.rig import rig
from tests.support.virtual_time import until
from tui.cli import as_json
from tui.model.market import everything
from tui.model.status import Status
from tui.net import redaction
from tui.net.gateway import Request
from tui.net.rules import NotAllowed
from tui.settings.logs import start_logging
from tui.venues import VENUES

WRITES = {
    "stabyl": [
        "POST /partner/exchange/orders",
        "POST /partner/exchange/orders/1/cancel",
        "GET /partner/exchange/orders/1/cancel",
        "POST /partner/exchange/orders/1/replace",
        "GET /partner/wallets/crypto/address",
    ],
    "binance": ["POST /api/v3/order", "DELETE /api/v3/order", "DELETE /api/v3/openOrders"],
    "toobit": ["POST /api/v1/futures/order", "DELETE /api/v1/spot/openOrders", "POST /api/v1/account/withdraw"],
    "o2": ["POST /v1/accounts", "POST /v1/session/actions"],
    "clearstreet": ["POST /accounts/1/orders", "DELETE /accounts/1/orders", "DELETE /accounts/1/orders/2"],
}
ORDER_MESSAGES = [
    {"type": "command", "command": "create_order"},
    {"id": 1, "method": "order.place"},
    {"id": 1, "method": "order.cancel"},
    {"id": 1, "method": "openOrders.cancelAll"},
    {"action": "create_order"},
    {"event": "order"},
    {"payload": {"type": "create-order"}},
    '{"type":"command"}',
    {},
]


@pytest.mark.parametrize("venue", VENUES)
async def test_an_order_or_a_cancel_is_refused_before_it_leaves(clock, venue):
    async with server() as (url, seen), gateway(url, rules=VENUES[venue].rules) as door:
        for method, path in map(str.split, WRITES[venue]):
            with pytest.raises(NotAllowed):
                await door.request(Request(path, method=method))
        assert seen == []
        link, echoed = await door.connect(f"{url.replace('http', 'ws')}/ws", private=True), []
        pump = asyncio.create_task(link.pump(echoed.append))
        for message in ORDER_MESSAGES:
            with pytest.raises(NotAllowed):
                await link.send(message)
        await asyncio.sleep(1)
        pump.cancel()
        await link.close()
    assert echoed == []


def test_only_tokens_and_listen_keys_need_more_than_a_get():
    others = {
        (name, route.base, route.path)
        for name, venue in VENUES.items()
        for route in venue.rules.routes
        if route.method != "GET"
    }
    assert others == {
        ("toobit", "rest_url", "/api/v1/listenKey"),
        ("toobit", "rest_url", "/api/v1/userDataStream"),
        ("clearstreet", "auth_url", ""),
    }


async def test_no_secret_reaches_a_log_an_error_or_a_status(clock, tmp_path, request):
    """Each venue quotes every secret back at us, in each kind of failure."""
    log = start_logging(redaction.redact, tmp_path)
    request.addfinalizer(lambda: start_logging(redaction.redact, None))
    async with rig(clock, *MARKETS, "clearstreet:AAPL", running_market=False) as desk:
        heard = desk.listen()
        desk.engine.watch(dict.fromkeys(MARKETS, everything("1m")))
        for venue in VENUES:
            await desk.watch_account(venue)
        secrets = _secrets_on_the_wire(desk.sim)
        assert len(secrets) > 10
        for status in (400, 500, 401):
            for face in desk.sim.faces.values():
                quoted = " ".join(_secrets_on_the_wire(desk.sim, face))
                words = {"code": -1, "msg": quoted, "message": quoted, "detail": quoted, "error": {"message": quoted}}
                face.faults.inject("{" + quoted, None)
                face.faults.fail_rest(status, words, n=3)
            await asyncio.sleep(20)
        logging.getLogger("tui.test").error("a crash", exc_info=ValueError(" ".join(secrets)))
        links = desk.hub.stores.links.values()
        shown = [as_json.state(desk.hub, MARKETS, VENUES, 1), [link.last_error for link in links]]
        shown += [event for event in heard if type(event).__name__ != "Signal"]
    written = repr(shown) + log.read_text()
    assert "REDACTED" in repr(shown) and "a crash" in written
    assert [secret for secret in secrets if secret[:24] in written or quote(secret, safe="")[:24] in written] == []


def _secrets_on_the_wire(sim, only=None):
    """Keys, tokens, listen keys and signatures, as the simulator knows them."""
    found = set()
    for face in [only] if only else sim.faces.values():
        for name, value in sim.environment().items():
            if name.startswith(f"STABYL_TUI_{face.name.upper()}_API_"):
                found.update(line for line in value.splitlines() if not line.startswith("-----"))
        for call in face.requests:
            found.update(str(call.query[name]) for name in ("signature", "listenKey", "token") if name in call.query)
            found.add(call.headers.get("Authorization", "").removeprefix("Bearer "))
            found.add(call.path.partition("/api/v1/ws/")[2])
    return sorted(found - {""})


@pytest.mark.parametrize("key", [*MARKETS[:3], "clearstreet:AAPL"])
async def test_a_refused_key_stops_retrying_and_leaves_market_data_running(clock, key):
    venue = key.partition(":")[0]
    async with rig(clock, key, running_market=False) as desk:
        face, account = desk.sim.faces[venue], await desk.watch_account(venue)
        if key in MARKETS:
            await desk.watch(key)
        face.faults.revoke_key()
        await until(lambda: account.health.status is Status.OFFLINE, 200)
        assert f"stabyl-tui keys set {venue}" in account.health.remedy
        opened = face.connections_opened
        await asyncio.sleep(120)
        assert face.connections_opened == opened
        assert key not in MARKETS or desk.book_is_true(key)


@pytest.mark.parametrize("venue", VENUES)
async def test_without_a_key_nothing_connects_and_the_remedy_is_named(clock, venue):
    async with rig(clock, venue, keys=False, running_market=False) as desk:
        desk.engine.watch_accounts([venue])
        account = desk.hub.account(venue)
        await until(lambda: account.health.status is Status.OFFLINE, 5)
        assert account.health.remedy and not account.link.configured
        assert list(desk.sim.faces[venue].requests) == []


@pytest.mark.parametrize("skew", [30, -30])
@pytest.mark.parametrize("venue", VENUES)
async def test_accounts_work_on_a_wrong_local_clock(clock, venue, skew):
    async with rig(clock, venue, client_clock=clock.skewed(skew), running_market=False) as desk:
        account = await desk.watch_account(venue)
        assert account.balances and account.link.connections == 1
