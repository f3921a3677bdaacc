import csv
import io
from decimal import Decimal

import pytest

from tests.support.program import run
from tests.support.rig import make_engine
from tui.cli import export
from tui.cli.context import Context
from tui.simulator.server import Simulator
from tui.venues import VENUES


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
