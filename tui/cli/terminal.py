"""`stabyl-tui [MARKET...]`: the terminal."""

import os
import sys
from typing import TYPE_CHECKING

import click

from tui.cli.context import Context
from tui.model.errors import UserError
from tui.settings import folders
from tui.settings.state import State

if TYPE_CHECKING:
    from tui.workers.feeds import Feeds


@click.command("terminal", add_help_option=False)
@click.argument("markets", nargs=-1)
@click.pass_obj
def command(context: Context, markets: tuple[str, ...]) -> int:
    check_terminal(context, "For scripts, use `stabyl-tui snapshot` or `stabyl-tui stream`.")
    state = State.open(None if context.demo else folders.state_dir())
    return open_terminal(context, context.engine(), state, list(markets), context.simulated)


def check_terminal(context: Context, remedy: str) -> None:
    """Raises UserError while the message can still be read, and before a recording is begun."""
    from tui.ui.appearance import check_appearance

    check_appearance(context.settings, context.theme)
    # Textual reads standard input and draws on standard error.
    if not all(stream and stream.isatty() for stream in (sys.stdin, sys.stderr)):
        raise UserError("This needs a terminal, and none is attached", remedy)
    if os.environ.get("TERM") == "dumb":
        raise UserError("This terminal cannot move its cursor (TERM=dumb)", remedy)


def open_terminal(context: Context, feeds: "Feeds", state: State, markets: list[str], simulated: bool) -> int:
    from tui.ui.app import TerminalApp

    try:
        app = TerminalApp(feeds, context.settings, state, markets, context.vault, simulated, context.theme)
        app.run()
    finally:
        already_shown = len(state.problems)
        state.close()
        for problem in state.problems[already_shown:]:
            click.echo(f"stabyl-tui: {problem}", err=True)
    return app.return_code or 0
