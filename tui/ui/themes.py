"""Finds and checks theme files: the bundled ones, and the user's own in the config folder."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from tui.model.errors import UserError
from tui.model.text import printable
from tui.settings import folders
from tui.settings.text_files import TomlFile, did_you_mean, normalise_key, read_toml
from tui.ui.colours import ANSI_NAMES

DEFAULT_THEME = "dark"
ANSI_THEME = "ansi"

ROLES = (
    *("background", "panel", "selection", "text", "muted", "grid", "accent"),
    *("mine", "live", "stale", "warning", "error"),
    *("bid", "ask", "bid_bar", "ask_bar", "bid_tint", "ask_tint"),
    *("up", "down", "up_bar", "down_bar"),
    *("line1", "line2", "heat_low", "heat_mid", "heat_high"),
)
"""A `_bar` is for bars and may lie behind text. A `_tint` is a faint background. `panel` lies behind titles."""

_PACKAGE = Path(__file__).parent.parent
_BUNDLED = _PACKAGE / "themes" if (_PACKAGE / "themes").is_dir() else _PACKAGE.parent / "themes"
_HEX = re.compile(r"#?([0-9a-f]{6})|#([0-9a-f]{3})")
_TABLES = ("colours", "colors")


class Theme(NamedTuple):
    name: str
    colours: Mapping[str, str]
    """By role."""


def theme_files() -> dict[str, Path]:
    """By name. A user's theme replaces a bundled one of the same name."""
    return _files_in(_BUNDLED) | _files_in(folders.themes_dir())


def load_theme(name: str) -> Theme:
    """Raises UserError, which names the file, the key and the fix."""
    files = theme_files()
    if (path := files.get(_plain_name(name))) is None:
        remedy = f"{did_you_mean(name, files)} Your own themes go in {folders.themes_dir()}."
        raise UserError(f"Unknown theme {printable(name, 40)!r}", remedy)
    return read_theme(path)


def read_theme(path: Path) -> Theme:
    """Roles that the file leaves out come from the bundled theme that it `extends`."""
    file = read_toml(path)
    if not file.data:
        raise UserError(f"{path} sets nothing", 'Add a line [colours], and under it lines such as bid = "#00aaff".')
    colours = {} if path.parent == _BUNDLED else dict(_parent(file).colours)
    for key, table in file.data.items():
        if key in _TABLES and isinstance(table, dict):
            colours |= {role: _colour(file, key, role) for role in table}
        elif key in ROLES or key in _TABLES:
            raise file.error(key, cause="colours belong in a table", remedy="Put them under a line [colours].")
        elif key != "extends":
            raise file.error(key, cause="unknown key", remedy=did_you_mean(key, ("extends", "colours")))
    return Theme(_plain_name(path.stem), colours)


def _plain_name(name: str) -> str:
    return normalise_key(name).replace("_", "-")


def _files_in(folder: Path) -> dict[str, Path]:
    try:
        return {_plain_name(path.stem): path for path in sorted(folder.iterdir()) if path.suffix.lower() == ".toml"}
    except OSError:
        return {}


def _parent(file: TomlFile) -> Theme:
    bundled = _files_in(_BUNDLED)
    name = _plain_name(str(file.data.get("extends", DEFAULT_THEME)))
    if name not in bundled:
        raise file.error("extends", cause="this is not a bundled theme", remedy=did_you_mean(name, bundled))
    return read_theme(bundled[name])


def _colour(file: TomlFile, table: str, role: str) -> str:
    if role not in ROLES:
        raise file.error(table, role, cause="unknown colour role", remedy=did_you_mean(role, ROLES))
    value = file.data[table][role]
    text = normalise_key(value) if isinstance(value, str) else ""
    if match := _HEX.fullmatch(text):
        return "#" + (match[1] or "".join(digit * 2 for digit in match[2]))
    if text not in ANSI_NAMES:
        remedy = 'Write "#rrggbb" in quotes, a terminal colour such as "green" or "bright_red", or "default".'
        raise file.error(table, role, cause="this is not a colour", remedy=remedy)
    return text
