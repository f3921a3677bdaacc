"""`stabyl-tui markets`: what can be watched."""

import asyncio
import json

import click

from tui.cli import as_json, as_tables, headless, targets
from tui.cli.context import Context
from tui.model.errors import FeedError
from tui.model.market import Market
from tui.venues import VENUES
from tui.workers.engine import Engine

_COLUMNS = ["market", "kind", "tick", "step", "contract_size"]


@click.command("markets")
@click.argument("venue", required=False)
@headless.json_option
@click.pass_obj
def command(context: Context, venue: str | None, as_json: bool) -> int:
    """List the markets of VENUE, or of every venue."""
    names = [targets.venue_named(venue)] if venue else list(VENUES)
    markets, failed = headless.run(_load(context, names))
    rows = [_row(market) for market in markets]
    if as_json:
        click.echo(json.dumps(rows))
    elif rows:
        as_tables.print_table([key.replace("_", " ") for key in _COLUMNS], ([r[key] for key in _COLUMNS] for r in rows))
    for name in names:
        if VENUES[name].unlisted_market:
            click.echo(f"{VENUES[name].title} has no list of markets: name any symbol as {name}:SYMBOL.", err=True)
    return int(failed)


def _row(market: Market) -> as_json.Json:
    return {"market": market.key, **as_json.row(market)}


async def _load(context: Context, names: list[str]) -> tuple[list[Market], bool]:
    async with headless.running(context.engine()) as engine:
        loaded = await asyncio.gather(*(_load_one(engine, name) for name in names))
        listings = engine.hub.catalog.listings
        return [m for name in names for m in sorted(listings[name], key=lambda m: m.symbol)], not all(loaded)


async def _load_one(engine: Engine, venue: str) -> bool:
    try:
        await engine.load_markets(venue)
    except FeedError as error:
        click.echo(f"stabyl-tui: {venue}: {error}", err=True)
        return False
    return True
