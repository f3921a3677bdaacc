"""`stabyl-tui doctor`: finds what is wrong, and says what to do about it."""

import asyncio
import platform

import click

from tui import __version__
from tui.cli import headless, targets
from tui.cli.checks import machine, venue
from tui.cli.checks.probe import Probe
from tui.cli.checks.report import Finding, Report
from tui.cli.context import Context
from tui.model.market import Want
from tui.venues import VENUES


@click.command("doctor")
@click.argument("venues", metavar="[VENUE...]", nargs=-1)
@click.pass_obj
def command(context: Context, venues: tuple[str, ...]) -> int:
    """Check the config, the keyring, the terminal, and each VENUE (default: all). The output is safe to share."""
    names = list(dict.fromkeys(map(targets.venue_named, venues))) or list(VENUES)
    return headless.run(examine(context, names))


async def examine(context: Context, names: list[str]) -> int:
    report, config = Report(), machine.config(context)
    label = ", SIMULATED venues" if context.simulated else ""
    click.echo(f"stabyl-tui {__version__}, Python {platform.python_version()}, {platform.system()}{label}")
    report.section("Files", [config, *machine.places()])
    report.section("This machine", [await machine.keyring(context), *machine.terminal()])
    if config.verdict == "FAIL":
        report.section("Venues", [Finding("all", "skip", "not tried until the config is mended")])
        return 2
    await _examine_venues(context, names, report)
    count = report.failures
    click.echo(f"\n{count} check{'s' * (count > 1)} failed." if count else "\nNo check failed.")
    return int(count > 0)


async def _examine_venues(context: Context, names: list[str], report: Report) -> None:
    """All at once, and each is reported as soon as those before it have been."""
    wants: dict[str, Want] = {}

    async def findings_of(probe: Probe) -> list[Finding]:
        await probe.run(context.vault, wants)
        return list(venue.findings(probe))

    async with headless.running(context.engine(cached=False)) as engine:
        tasks = {name: asyncio.create_task(findings_of(Probe(VENUES[name], engine))) for name in names}
        for name, task in tasks.items():
            report.section(f"{VENUES[name].title} ({context.settings.venues[name].environment})", await task)
