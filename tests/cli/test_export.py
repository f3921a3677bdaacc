import csv
import io
from decimal import Decimal

import pytest

from tests.support.program import run
from tests.support.rig import make_engine, rig
from tests.support.virtual_time import until
from tui.cli import as_json, export
from tui.cli.context import Context
from tui.simulator.server import Simulator
from tui.venues import VENUES
from tui.venues.binance.api import Api, Declined


async def exported(sim, clock, capsys, venue, table, keys=True):
    context = Context()
    context.engine = lambda: make_engine(sim.environment(keys), clock)
    status = await export.print_table(context, venue, table)
    output = capsys.readouterr()
    return status, list(csv.DictReader(io.StringIO(output.out))), output.err


@pytest.mark.parametrize("venue", VENUES)
async def test_fills_are_those_of_the_account_with_their_period(clock, capsys, venue):
    async with Simulator(now=clock, venues=[venue], running=False) as sim:
        status, rows, said = await exported(sim, clock, capsys, venue, "fills")
        truth = [(fill.price, fill.quantity) for account in sim.faces[venue].accounts for fill in account.fills]
    assert (status, bool(rows)) == (0, True)
    assert sorted((Decimal(row["price"]), Decimal(row["quantity"])) for row in rows) == sorted(truth)
    assert said.startswith(f"{len(rows)} fills, from {rows[0]['time']} to {rows[-1]['time']}. History covered: ")
    assert "does not state" not in said


async def test_nothing_is_printed_unless_the_account_is_live(clock, capsys):
    async with Simulator(now=clock, venues=["binance"], running=False) as sim:
        status, rows, said = await exported(sim, clock, capsys, "binance", "orders", keys=False)
    assert (status, rows) == (1, [])
    assert "binance is offline" in said


def test_an_empty_table_has_its_headings_and_the_demo_is_labelled():
    done = run("--demo", "export", "Stabyl", "POSITIONS")
    assert (done.returncode, done.stdout.count("\n")) == (0, 1)
    assert done.stdout.startswith("market,side,quantity,entry_price,")
    assert done.stdout.endswith(",simulated\n")
    assert "0 positions, as held now." in done.stderr


FAILED_READS = [
    ("stabyl", "balances", 403, "wallets"),
    ("toobit", "fills", 503, "rades"),
    ("toobit", "orders", 503, "historyOrders"),
    ("toobit", "positions", 404, "positions"),
    ("o2", "fills", 503, "trades_by_account"),
    ("clearstreet", "balances", 503, "pnl-summary"),
]


@pytest.mark.parametrize(("venue", "table", "code", "path"), FAILED_READS)
async def test_a_failed_read_never_passes_for_the_whole_table(clock, capsys, venue, table, code, path):
    async with Simulator(now=clock, venues=[venue], running=False) as sim:
        sim.faces[venue].faults.fail_rest(code, {}, 999, path)
        status, rows, said = await exported(sim, clock, capsys, venue, table)
    assert status == 1 and f"HTTP {code}" in said and "covered" not in said
    assert f"the {table} of {venue} {'are INCOMPLETE' if rows else 'could not be loaded'}" in said


@pytest.mark.parametrize(("venue", "path"), [("toobit", "rades"), ("o2", "trades_by_account")])
async def test_the_note_and_the_coverage_follow_the_read(clock, venue, path):
    async with rig(clock, venue, prepare=lambda sim: sim.faces[venue].faults.fail_rest(503, {}, 999, path)) as r:
        store = await r.watch_account(venue)
        assert list(as_json.state(r.hub, [], [venue], 1)["accounts"][venue]["notes"]) == ["fills"]
        assert store.history_covers == f"Incomplete. {store.notes['fills']}"
        r.sim.pause()
        r.sim.faces[venue].faults.clear()
        await until(lambda: not store.notes, 90)
        assert store.fills and "Incomplete" not in store.history_covers


@pytest.mark.parametrize(("table", "method"), [("fills", "myTrades"), ("orders", "allOrders")])
async def test_a_method_that_binance_declines_is_named(clock, capsys, monkeypatch, table, method):
    async def call(api, name, *rest, real=Api.call):
        if name == method:
            raise Declined(f"refused {name}")
        return await real(api, name, *rest)

    monkeypatch.setattr(Api, "call", call)
    async with Simulator(now=clock, venues=["binance"], running=False) as sim:
        status, _, said = await exported(sim, clock, capsys, "binance", table)
    assert status == 1 and f"refused {method}" in said
