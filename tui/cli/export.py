"""`stabyl-tui export`: one table of an account, as CSV."""

import click

from tui.cli import as_json, headless, targets
from tui.cli.context import Context
from tui.model.account import Balance, Fill, Order, Position
from tui.model.status import Status
from tui.model.text import printable
from tui.model.times import rfc3339
from tui.recording.csv_table import csv_text
from tui.stores.account import MAX_FILLS, AccountStore

_TABLES = {"fills": Fill, "orders": Order, "positions": Position, "balances": Balance}
_LOADED_WITHIN = 120.0


@click.command("export")
@click.argument("venue")
@click.argument("table", type=click.Choice(list(_TABLES), case_sensitive=False))
@click.pass_obj
def command(context: Context, venue: str, table: str) -> int:
    """Print one table of your account at VENUE as CSV. Standard error says which period it covers."""
    return headless.run(print_table(context, targets.venue_named(venue), table))


async def print_table(context: Context, venue: str, table: str) -> int:
    async with headless.running(context.engine()) as engine:
        chosen = await targets.watch_until_live(engine, [venue])
        account = engine.hub.account(venue)
        if _is_loading(account, table):
            click.echo("Still loading the account's history...", err=True)
            await headless.wait_for(lambda: not _is_loading(account, table), _LOADED_WITHIN)
        # Part of a table would pass for all of it, so nothing is printed unless the account is live.
        if chosen.report_not_live(engine.hub):
            return 1
        columns = as_json.KEYS[_TABLES[table]].split()
        rows = [list(as_json.row(record).values()) for record in getattr(account, table)]
        note = account.notes.get(table)
        summary = _shortfall(venue, table, len(rows), note) if note else _coverage(account, table, len(rows))
    if rows or not note:
        # As bytes, so that the file is UTF-8 whatever the console's encoding.
        click.echo(csv_text(columns, rows, simulated=context.simulated).encode(), nl=False)
    click.echo(printable(summary), err=True)
    return 1 if note else 0


def _shortfall(venue: str, table: str, count: int, note: str) -> str:
    verdict = f"are INCOMPLETE, and only {count} printed" if count else "could not be loaded"
    return f"stabyl-tui: the {table} of {venue} {verdict}. {note}"


def _is_loading(account: AccountStore, table: str) -> bool:
    if account.health.live:
        return "still loading" in account.notes.get(table, "")
    return account.health.status is Status.SYNCING and account.health.retry_at is None


def _coverage(account: AccountStore, table: str, count: int) -> str:
    counted = f"{count} {table.removesuffix('s') if count == 1 else table}"
    if table in ("positions", "balances"):
        return f"{counted}, as held now."
    if table == "fills" and (fills := account.fills):
        counted += f", from {rfc3339(fills[0].time)} to {rfc3339(fills[-1].time)}"
    covered = account.history_covers.rstrip(".") or "a period that the venue does not state"
    dropped = " Older fills were left out: no more are kept." if table == "fills" and count >= MAX_FILLS else ""
    return f"{counted}. History covered: {covered}.{dropped}"
