"""`stabyl-tui replay`: a recording, in the terminal or as its final state."""

import json
import math
import sys
from contextlib import closing
from pathlib import Path

import click

from tui.cli import as_json, headless, terminal
from tui.cli.context import Context
from tui.model.errors import UserError
from tui.model.text import printable
from tui.net.redaction import redact
from tui.recording.playback import Playback, Problems, recorded_accounts
from tui.recording.player import SPEEDS, Player
from tui.settings.logs import start_logging
from tui.settings.state import State

_PROGRESS_SECONDS = 0.5


@click.command("replay")
@click.argument("file", type=click.Path(path_type=Path, readable=False))
@click.option("--speed", default="1", metavar="X", help=f"From {SPEEDS[0]:g} to {SPEEDS[-1]:g}.", show_default=True)
@headless.depth_option
@click.option("--json", "as_json", is_flag=True, help="Print the final state as JSON, with no screen.")
@click.pass_obj
def command(context: Context, file: Path, speed: str, depth: int, as_json: bool) -> int:
    """Play FILE, which --record made. It uses no network, and saves nothing."""
    rate = _speed(speed)
    start_logging(redact, None)
    return _print_final_state(file, depth) if as_json else _show(context, file, rate)


def _speed(text: str) -> float:
    try:
        speed = float(text.lower().removesuffix("x"))
    except ValueError:
        speed = math.nan
    if not SPEEDS[0] <= speed <= SPEEDS[-1]:
        remedy = f"Give --speed a number from {SPEEDS[0]:g} to {SPEEDS[-1]:g}."
        raise UserError(f"{printable(text, 20)!r} is not a speed that can be played", remedy)
    return speed


def _show(context: Context, file: Path, speed: float) -> int:
    context.demo = False  # A replay needs no simulator. The file itself says whether it is simulated.
    if file.is_fifo() or file.is_char_device():
        raise UserError(f"{file} cannot be rewound", "Save it as a file first, or add --json.")
    with Player(file, speed) as player:
        terminal.check_terminal(context, "For scripts, add --json.")
        state = State.open(None)
        state.is_new = False
        if first := player.survey.first_market:
            state.put("market", first)
            state.watch(first)
        status = terminal.open_terminal(context, player, state, [], player.simulated)
    _report_problems(player.survey.playback)
    return status


def _print_final_state(file: Path, depth: int) -> int:
    with closing(Playback(file)) as playback:
        _play_through(playback)
    playback.reader.raise_if_refused()
    hub, simulated = playback.hub, playback.reader.header.simulated
    state = as_json.state(hub, hub.stores.markets, recorded_accounts(hub), depth)
    if simulated:
        click.echo("SIMULATED: this is a recording of made-up markets.", err=True)
    if not state["markets"] and not state["accounts"]:
        _warn(file, "it holds no market or account data. A capture must begin with the venue's list of markets.")
    _report_problems(playback)
    click.echo(json.dumps(state | {"simulated": simulated}))
    return int(playback.tally.bad_lines.count > 0)


def _play_through(playback: Playback) -> None:
    shown = ""
    while not playback.play_to(math.inf, _PROGRESS_SECONDS):
        if sys.stderr.isatty():
            shown = f"Replaying: {playback.reader.lines.progress:.0%}"
            click.echo(f"\r{shown}", err=True, nl=False)
    if shown:
        click.echo(f"\r{' ' * len(shown)}\r", err=True, nl=False)


def _report_problems(playback: Playback) -> None:
    file = playback.reader.path
    _list(file, playback.tally.bad_lines, "bad lines", " It was skipped.")
    _list(file, playback.tally.undecoded, "messages that could not be decoded", "")
    if cut := playback.reader.cursor.cut:
        _warn(file, f"{cut}. Everything before the cut can be played.")


def _list(file: Path, problems: Problems, plural: str, outcome: str) -> None:
    for problem in problems.first:
        _warn(file, f"{problem}.{outcome}")
    if problems.count > len(problems.first):
        _warn(file, f"there are {problems.count} {plural} in all.")


def _warn(file: Path, text: str) -> None:
    click.echo(printable(f"stabyl-tui: {file}: {text}"), err=True)
