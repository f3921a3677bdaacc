"""`stabyl-tui snapshot`: the state of markets and accounts, once."""

import json

import click

from tui.cli import as_json, as_tables, headless, targets
from tui.cli.context import Context


@click.command("snapshot")
@click.argument("names", metavar="TARGET...", nargs=-1, required=True)
@click.option("--after", type=headless.Seconds(), default=0, metavar="S", help="Listen this much longer once live.")
@headless.depth_option
@headless.json_option
@click.pass_obj
def command(context: Context, names: tuple[str, ...], after: float, depth: int, as_json: bool) -> int:
    """Wait until each TARGET is live, 10 s at most, and print its state.

    A TARGET is a market (binance:BTC/USDT), or a venue's name (binance) for your account there.
    """
    state, failed = headless.run(_take(context, names, after, depth))
    if as_json:
        click.echo(json.dumps(state | {"simulated": context.simulated}))
    else:
        as_tables.print_state(state, "SIMULATED" if context.simulated else "")
    return int(failed)


async def _take(context: Context, names: tuple[str, ...], after: float, depth: int) -> tuple[as_json.Json, bool]:
    async with headless.running(context.engine()) as engine:
        chosen = await targets.watch_until_live(engine, names)
        if after:
            await targets.listen(engine, chosen, after)
        return as_json.state(engine.hub, chosen.markets, chosen.accounts, depth), chosen.report_not_live(engine.hub)
