"""The `stabyl-tui` command. Each subcommand is imported only when it runs."""

import difflib
import logging
import os
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

import click

from tui import __version__
from tui.cli.collector import spare_loaded_code
from tui.model.errors import Failure, UserError
from tui.model.text import printable

_COMMANDS = {
    "snapshot": "Print the state of markets or accounts, as tables or JSON.",
    "stream": "Print live events, one JSON object a line.",
    "replay": "Play a recording in the terminal, or print its final state.",
    "export": "Print an account's fills, orders, positions or balances as CSV.",
    "markets": "List what can be watched.",
    "keys": "Keep API keys in the OS keyring.",
    "doctor": "Check the config, keyring, terminal and each venue.",
    "simulate": "Run the simulated venues alone.",
}
_TERMINAL = "terminal"
_FLAGS = ("--demo", "--record-accounts")
_VALUED = ("--record", "--config", "--theme")
_INTERRUPTED = 130


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return _load(cmd_name) if cmd_name in _COMMANDS else None

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        return super().parse_args(ctx, _own_options_first(args))

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        """A first word that is no command is a market."""
        if args[0] in _COMMANDS or ctx.resilient_parsing:
            return super().resolve_command(ctx, args)
        for meant in difflib.get_close_matches(args[0].lower(), _COMMANDS, n=1, cutoff=0.8):
            raise UserError(f"Unknown command {printable(args[0])!r}", f"Did you mean {meant}?")
        return "", _load(_TERMINAL), args

    def invoke(self, ctx: click.Context) -> Any:
        try:
            status = super().invoke(ctx)
            sys.stdout.flush()
        except BrokenPipeError:
            # The reader has all that it wanted, so this is no failure. Nothing may be flushed to it at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 0
        return status

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(_COMMANDS.items()))


def _load(name: str) -> click.Command:
    command: click.Command = import_module(f"tui.cli.{name}").command
    return command


def _own_options_first(args: list[str]) -> list[str]:
    """So that `stabyl-tui snapshot X --demo` does what it says."""
    own: list[str] = []
    rest: list[str] = []
    words = iter(args)
    for word in words:
        if word == "--":
            rest += [word, *words]
        elif word in _FLAGS or word.startswith(tuple(f"{name}=" for name in _VALUED)):
            own.append(word)
        elif word in _VALUED and (value := next(words, None)) is not None:
            own += [word, value]
        else:
            rest.append(word)
    return own + rest


@click.group(
    "stabyl-tui",
    cls=_Commands,
    invoke_without_command=True,
    subcommand_metavar="[MARKET...] | COMMAND [ARGS]...",
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.option("--demo", is_flag=True, help="Run on simulated venues. No network, no keys, nothing saved.")
@click.option("--record", type=click.Path(path_type=Path), metavar="FILE", help="Record the traffic, for `replay`.")
@click.option("--record-accounts", is_flag=True, help="Put account traffic in the recording too.")
@click.option("--config", type=click.Path(path_type=Path), metavar="FILE", help="Read settings from this file.")
@click.option("--theme", metavar="NAME", help="dark, light, colour-blind-safe, high-contrast, ansi, or your own.")
@click.version_option(__version__, "--version", message="stabyl-tui %(version)s")
@click.pass_context
def cli(ctx: click.Context, /, **options: Any) -> Any:
    """A read-only trading terminal for Stabyl, Binance, Toobit, O2 and Clear Street.

    With no command, it opens the terminal on the markets given, such as stabyl:USD/NGN or binance:BTC/USDT.
    """
    from tui.cli.context import Context

    ctx.obj = ctx.with_resource(Context(**options))
    ctx.obj.check_recording(connects=ctx.invoked_subcommand not in ("replay", "keys", "simulate"))
    return ctx.invoke(_load(_TERMINAL), markets=()) if ctx.invoked_subcommand is None else None


def main() -> None:
    spare_loaded_code()
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    sys.exit(_run())


def _run() -> int:
    try:
        status = cli.main(prog_name="stabyl-tui", standalone_mode=False)
    except click.ClickException as error:
        error.show()
        return error.exit_code
    except UserError as error:
        _complain(str(error))
        return 1 if isinstance(error, Failure) else 2
    except (click.Abort, KeyboardInterrupt):
        return _INTERRUPTED
    except Exception as error:
        _complain(_explain_crash(error))
        return 1
    return status if isinstance(status, int) else 0


def _explain_crash(error: Exception) -> str:
    from tui.settings.folders import log_dir

    logging.getLogger("tui").addHandler(logging.NullHandler())
    logging.getLogger(__name__).error("the command failed", exc_info=error)
    if isinstance(error, OSError) and error.strerror:
        return f"{error.strerror}{f': {error.filename}' if error.filename else ''}."
    return f"Internal error ({type(error).__name__}). Please report it, with the log in {log_dir()}."


def _complain(text: str) -> None:
    from tui.net.redaction import redact

    click.echo("stabyl-tui: " + "\n".join(map(printable, redact(text).splitlines())), err=True)
