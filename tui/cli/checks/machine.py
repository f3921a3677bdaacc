"""Checks of this machine: the files, the keyring and the terminal."""

import os
import sys
from collections.abc import Iterator
from pathlib import Path

from rich.console import Console

from tui.cli.checks.report import Finding
from tui.cli.context import Context
from tui.model.errors import UserError
from tui.settings import folders
from tui.settings.vault import Vault
from tui.venues import SCHEMAS

_COLOUR_NAMES = {"truecolor": "24-bit colour", "256": "256 colours"}
_SAMPLE = "▲ ● █▌ ┃ ▁▃▅▇"


def config(context: Context) -> Finding:
    from tui.ui.appearance import check_appearance

    try:
        check_appearance(context.settings, context.theme)
    except UserError as error:
        return Finding("config", "FAIL", error.cause, error.remedy)
    source = context.settings.source
    return Finding("config", "ok", str(source or f"{folders.config_file()} (none yet, so the defaults hold)"))


def places() -> Iterator[Finding]:
    yield Finding("themes", "ok", str(folders.themes_dir()))
    for step, folder in (("state", folders.state_dir()), ("cache", folders.cache_dir()), ("log", folders.log_dir())):
        if _is_writable(folder):
            yield Finding(step, "ok", str(folder))
        else:
            yield Finding(step, "warn", f"{folder} cannot be written", "Nothing is kept there until it can be.")


async def keyring(context: Context) -> Finding:
    if context.demo:
        return Finding("keyring", "skip", "the demo never touches it")
    schema = next(schema for schema in SCHEMAS.values() if schema.credentials)
    # With no variables, since a key in one would answer before the keyring is asked.
    lookup = await Vault({}).lookup(schema, next(iter(schema.environments)))
    if lookup.state in ("found", "empty"):
        return Finding("keyring", "ok", "it answers")
    cause = lookup.remedy.partition(". ")[0]
    if lookup.state == "missing":
        remedy = "Market data needs none. For accounts, install one, or set the STABYL_TUI_<VENUE>_API_KEY variables."
        return Finding("keyring", "warn", cause, remedy)
    return Finding("keyring", "FAIL", cause, "Unlock it, and run this again.")


def terminal() -> Iterator[Finding]:
    """It reads the variables, so the answer holds even when the report is piped to a file."""
    console = Console(force_terminal=True)
    term = f"TERM={os.environ.get('TERM', '')}"
    if console.is_dumb_terminal:
        yield Finding("colours", "warn", f"{term} cannot show the screens", "Use another, or `snapshot` and `stream`.")
    elif console.no_color:
        yield Finding("colours", "ok", "off, since NO_COLOR is set")
    elif name := _COLOUR_NAMES.get(console.color_system or ""):
        yield Finding("colours", "ok", f"{name} ({term})")
    else:
        remedy = "If the terminal can do better, set TERM=xterm-256color or COLORTERM=truecolor."
        yield Finding("colours", "warn", f"16 colours ({term})", remedy)
    encoding = sys.stdout.encoding or "no encoding"
    if "utf" in encoding.lower():
        yield Finding("Unicode", "ok", f"{encoding}: {_SAMPLE}  (if these look wrong, set ascii_only = true)")
    else:
        remedy = "Set LANG to a UTF-8 locale, or set ascii_only = true."
        yield Finding("Unicode", "warn", f"{encoding} has no drawing characters", remedy)


def _is_writable(folder: Path) -> bool:
    """It need not exist yet."""
    nearest = next((path for path in (folder, *folder.parents) if os.path.exists(path)), folder)  # noqa: PTH110
    return nearest.is_dir() and os.access(nearest, os.W_OK | os.X_OK)
