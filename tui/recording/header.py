"""A recording's first line."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from tui import __version__
from tui.model.errors import UserError
from tui.model.text import printable
from tui.settings.schema import OptionValue, Settings
from tui.venues import SCHEMAS

MARK = "stabyl_tui_recording"
VERSION = 1
_PRIVATE_OPTIONS = frozenset({"account"})


@dataclass(frozen=True)
class Header:
    simulated: bool = False
    options: Mapping[str, Mapping[str, OptionValue]] = field(default_factory=dict)
    expects_end: bool = False
    """The program wrote the file, so one without an `end` line was cut short."""


def write_header(settings: Settings, now: float, simulated: bool, accounts: bool) -> dict[str, Any]:
    hidden = frozenset() if accounts else _PRIVATE_OPTIONS
    venues = {
        name: {
            "environment": venue.environment,
            "options": {key: value for key, value in venue.options.items() if key not in hidden},
        }
        for name, venue in settings.venues.items()
    }
    program = f"stabyl-tui {__version__}"
    return {MARK: VERSION, "t": now, "program": program, "simulated": simulated, "accounts": accounts, "venues": venues}


def read_header(line: dict[str, Any], name: str) -> Header:
    version = line[MARK]
    if type(version) is not int or version < 1:
        shown = printable(repr(version), 20)
        raise UserError(f"{name} has a damaged header: {shown} is no format version", "Get a fresh copy of the file.")
    if version > VERSION:
        cause = f"{name} has a newer format (version {version}) than this program reads (version {VERSION})"
        raise UserError(cause, "Upgrade stabyl-tui.")
    try:
        venues = line.get("venues", {})
        options = {venue: _options(venue, venues[venue].get("options", {})) for venue in SCHEMAS if venue in venues}
    except (AttributeError, TypeError, ValueError):
        cause = f"{name} has a damaged header: its venue settings cannot be read"
        raise UserError(cause, "Get a fresh copy of the file.") from None
    return Header(bool(line.get("simulated")), options, "program" in line)


def _options(venue: str, given: dict[str, Any]) -> dict[str, OptionValue]:
    known = SCHEMAS[venue].options
    kept = {key: value for key, value in given.items() if key in known}
    if any(type(value) is not type(known[key].default) for key, value in kept.items()):
        raise ValueError("an option has the wrong type")
    return kept
