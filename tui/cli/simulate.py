"""`stabyl-tui simulate`: the simulator alone."""

import asyncio
import shlex
from contextlib import suppress

import click

from tui.cli import headless
from tui.cli.context import SIMULATED_VARIABLE
from tui.model.errors import Failure


@click.command("simulate")
@click.option("--port", type=click.IntRange(0, 65535), default=0, metavar="N", help="Default: any free port.")
@click.option("--seed", type=int, default=1, metavar="N", help="Picks the course of the markets.", show_default=True)
def command(port: int, seed: int) -> None:
    """Serve the simulated venues on loopback, and print the variables that point a client at them."""
    with suppress(KeyboardInterrupt):
        headless.run(_serve(port, seed))


async def _serve(port: int, seed: int) -> None:
    from tui.simulator.server import Simulator

    try:
        async with Simulator(seed=seed, port=port, calm=True) as simulator:
            variables = (simulator.environment() | {SIMULATED_VARIABLE: "1"}).items()
            click.echo("\n".join(f"export {name}={shlex.quote(value)}" for name, value in variables))
            click.echo(f"SIMULATED venues on port {simulator.port}; the keys are fake. Ctrl-C stops them.", err=True)
            await asyncio.Event().wait()
    except BrokenPipeError:
        raise
    except OSError as error:
        raise Failure(f"Cannot listen on port {port}: {error.strerror}", "Choose another with --port.") from None
