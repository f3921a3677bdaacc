"""What a venue lets the user set, and the settings that result."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from tui.model.errors import UserError
from tui.settings.text_files import place

OptionValue = str | int | bool
VARIABLE_PREFIX = "STABYL_TUI_"


def variable_name(venue: str, key: str) -> str:
    """The environment variable that sets a venue's key."""
    return f"{VARIABLE_PREFIX}{venue}_{key}".upper()


@dataclass(frozen=True)
class Option:
    """A key of `[venues.NAME]` that is not a URL. The default's type is the option's type."""

    default: OptionValue
    help: str
    choices: tuple[OptionValue, ...] = ()


@dataclass(frozen=True)
class VenueSchema:
    name: str
    title: str
    environments: Mapping[str, Mapping[str, str]]
    """Environment name to URL key to URL. The first is the default."""
    options: Mapping[str, Option] = field(default_factory=dict)
    credentials: Mapping[str, str] = field(default_factory=dict)
    """`api_key` and `api_secret`, as needed, each with the venue's own name for it."""
    key_advice: str = ""
    """Shown before a key is entered: the least permission it needs, and any warning."""


@dataclass(frozen=True)
class VenueSettings:
    name: str
    environment: str
    urls: Mapping[str, str]
    options: Mapping[str, OptionValue]


@dataclass(frozen=True)
class Credentials:
    api_key: str = field(repr=False)
    api_secret: str = field(default="", repr=False)


@dataclass(frozen=True)
class Settings:
    venues: Mapping[str, VenueSettings]
    theme: str | None = None
    max_fps: int = 20
    time_zone: str = "local"
    ascii_only: bool = False
    swap_colours: bool = False
    proxy: str | None = field(default=None, repr=False)
    """A proxy URL; "none" ignores the usual variables; None follows them."""
    ca_file: Path | None = None
    keys: Mapping[str, str] = field(default_factory=dict)
    """The user's keymap: action id to comma-separated keys."""
    source: Path | None = None
    """The config file that was read, for error messages."""
    key_lines: Mapping[str, int | None] = field(default_factory=dict)
    """The line of `source` that sets each action in `keys`."""

    def key_error(self, action: str, cause: str, remedy: str) -> UserError:
        """An error about one entry of `[keys]` that names its file and line."""
        return UserError(f"{place(self.source, self.key_lines.get(action), ('keys', action))}: {cause}", remedy)
