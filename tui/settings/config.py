"""Builds the settings from the defaults, config.toml and the environment, each overriding the last."""

import os
import re
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from tui.model.errors import UserError
from tui.settings import folders, values
from tui.settings.schema import VARIABLE_PREFIX, Settings, VenueSchema, VenueSettings, variable_name
from tui.settings.text_files import Keys, TomlFile, did_you_mean, nearest, read_toml
from tui.settings.values import BadValue

Check = Callable[[object], Any]
Schemas = Mapping[str, VenueSchema]

_ALIASES = {"swap_colors": "swap_colours", "timezone": "time_zone"}
_SECRET_NAME = re.compile(r"secret|token|passw|passphrase|private|credential|api_?key|client_?id|^key$|^pem$")
_SECRET_NOT_ACTION = re.compile(r"secret|^(api|private)_?key$|^token$")
_TLS_SWITCH = re.compile(r"verify|insecure|ssl|tls")


def load_settings(
    schemas: Schemas, path: Path | None = None, environ: Mapping[str, str] = os.environ, *, use_file: bool = True
) -> Settings:
    """Read `path`, or the default config file if there is one. Raises UserError at the first fault."""
    _refuse_misspelt_variables(schemas, environ)
    # Unlike Path.exists, this is false rather than an error in a home folder that cannot be entered.
    found = use_file and (path is not None or os.path.exists(folders.config_file()))  # noqa: PTH110
    path = path or folders.config_file()
    file = read_toml(path) if found else TomlFile(path, {}, {})
    _refuse_secrets(file, schemas)
    general = _general(file, schemas)
    for name in _table(file, "venues"):
        if name not in schemas:
            raise file.error("venues", name, cause="there is no such venue", remedy=did_you_mean(name, schemas))
    bindings = dict(_leaves(_table(file, "keys"), ("keys",)))
    return Settings(
        venues={name: _venue(file, schema, environ) for name, schema in schemas.items()},
        keys={".".join(keys[1:]): _checked(file, keys, _key_list, value) for keys, value in bindings.items()},
        key_lines={".".join(keys[1:]): file.line_of(*keys) for keys in bindings},
        source=path if found else None,
        **general,
    )


def _general_checks(file: TomlFile) -> dict[str, Check]:
    return {
        "theme": values.theme,
        "max_fps": values.frame_rate,
        "time_zone": values.time_zone,
        "ascii_only": values.switch,
        "swap_colours": values.switch,
        "proxy": values.proxy,
        "ca_file": partial(values.existing_file, folder=file.path.parent),
    }


def _venue_checks(schema: VenueSchema) -> dict[str, Check]:
    checks: dict[str, Check] = {"environment": partial(values.choice, choices=schema.environments)}
    for urls in schema.environments.values():
        checks |= {key: partial(values.url, default=url) for key, url in urls.items() if key not in checks}
    return checks | {key: partial(values.option, declared=option) for key, option in schema.options.items()}


def _general(file: TomlFile, schemas: Schemas) -> dict[str, Any]:
    checks = _general_checks(file)
    general: dict[str, Any] = {}
    for written, value in file.data.items():
        key = _ALIASES.get(written, written)
        if key in general:
            raise file.error(written, cause="this is set twice, in different spellings", remedy="Keep one of the two.")
        if key in checks:
            general[key] = _checked(file, (written,), checks[key], value)
        elif key in schemas:
            raise file.error(key, cause="a venue's table belongs under venues", remedy=f"Write [venues.{key}].")
        elif any(key in _venue_checks(schema) for schema in schemas.values()):
            raise file.error(key, cause="this is a venue's setting", remedy="Move it under a [venues.NAME] line.")
        elif key not in ("keys", "venues"):
            raise _unknown_key(file, (key,), [*checks, "keys", "venues"])
    return general


def _venue(file: TomlFile, schema: VenueSchema, environ: Mapping[str, str]) -> VenueSettings:
    checks = _venue_checks(schema)
    chosen: dict[str, Any] = {}
    for key, value in _table(file, "venues", schema.name).items():
        keys = ("venues", schema.name, key)
        if key not in checks:
            raise _unknown_key(file, keys, list(checks))
        chosen[key] = _checked(file, keys, checks[key], value)
    for key, check in checks.items():
        variable = variable_name(schema.name, key)
        # cmd.exe and Docker's env files keep the quotes around a value.
        if value := environ.get(variable, "").strip().strip("\"'"):
            try:
                chosen[key] = check(value)
            except BadValue as fault:
                raise UserError(f"{variable}: {fault.cause}", fault.remedy) from None
    environment = chosen.pop("environment", next(iter(schema.environments)))
    options = {key: chosen.pop(key, option.default) for key, option in schema.options.items()}
    return VenueSettings(schema.name, environment, {**schema.environments[environment], **chosen}, options)


def _key_list(value: object) -> str:
    names = [values.text(item) if item != " " else "space" for item in (value if isinstance(value, list) else [value])]
    parts = (part.strip() for name in names for part in ("comma" if name == "," else name).split(","))
    return ",".join(filter(None, parts))


def _checked(file: TomlFile, keys: Keys, check: Check, value: object) -> Any:
    try:
        return check(value)
    except BadValue as fault:
        raise file.error(*keys, cause=fault.cause, remedy=fault.remedy) from None


def _table(file: TomlFile, *keys: str) -> dict[str, Any]:
    table = file.data
    for key in keys:
        table = table.get(key, {})
    if not isinstance(table, dict):
        raise file.error(*keys, cause="this must be a table", remedy=f"Write [{'.'.join(keys)}] on a line of its own.")
    return table


def _leaves(table: dict[str, Any], at: Keys = ()) -> Iterator[tuple[Keys, object]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _leaves(value, (*at, key))
        else:
            yield (*at, key), value


def _unknown_key(file: TomlFile, keys: Keys, known: list[str]) -> UserError:
    key = keys[-1]
    if _ALIASES.get(key, key) in _general_checks(file):
        return file.error(*keys, cause="this is not a venue's setting", remedy="Move it above the first [table] line.")
    if _TLS_SWITCH.search(key):
        remedy = "To trust a company's certificate authority, set ca_file."
        return file.error(*keys, cause="TLS checks cannot be changed", remedy=remedy)
    return file.error(*keys, cause="there is no such setting", remedy=did_you_mean(key, known))


def _refuse_secrets(file: TomlFile, schemas: Schemas) -> None:
    """This comes before every other check, so that a secret is the first thing the user hears about."""
    declared = {key for schema in schemas.values() for key in _venue_checks(schema)}
    for keys, value in _leaves(file.data):
        # Under [keys] a name is an action, which may well mention credentials.
        named = (_SECRET_NOT_ACTION if keys[0] == "keys" else _SECRET_NAME).search(keys[-1])
        if (named and keys[-1] not in declared) or "PRIVATE KEY" in str(value):
            venue = next((key for key in keys if key in schemas), "VENUE")
            remedy = f"Delete it here, and save it in the OS keyring with: stabyl-tui keys set {venue}"
            raise file.error(*keys, cause="a secret does not belong in the config file", remedy=remedy)


def _refuse_misspelt_variables(schemas: Schemas, environ: Mapping[str, str]) -> None:
    """A near miss would silently leave the real venue's URL in use. Unrelated variables are left alone."""
    keys = {name: [*_venue_checks(schema), *schema.credentials] for name, schema in schemas.items()}
    # A script may set the same keys for every venue, whether or not each has a use for them.
    harmless = {variable_name(name, key) for name in keys for own in keys.values() for key in own}
    for variable, value in environ.items():
        if not variable.upper().startswith(VARIABLE_PREFIX) or variable in harmless or not value:
            continue
        written_venue, _, written_key = variable[len(VARIABLE_PREFIX) :].partition("_")
        venue = nearest(written_venue.replace("0", "o"), keys, cutoff=0.7)
        if venue and (key := nearest(written_key, keys[venue])):
            raise UserError(f"The variable {variable} is not a setting", f"Did you mean {variable_name(venue, key)}?")
