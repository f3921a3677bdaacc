"""`stabyl-tui keys`: credentials in the OS keyring."""

import asyncio
import os
import sys
from pathlib import Path

import click

from tui.cli.context import Context
from tui.model.errors import UserError
from tui.settings import key_input, text_files
from tui.settings.hidden_entry import ask_unseen
from tui.settings.schema import Credentials, VenueSchema
from tui.venues import SCHEMAS

# Stray arguments are collected and refused here, because click's own error would repeat a secret given as one.
_TAKE_ANYTHING = {"ignore_unknown_options": True, "allow_extra_args": True}
_STATES = {"empty": "no key", "missing": "no keyring", "locked": "locked", "timeout": "no answer"}
_venue_argument = click.argument(
    "venue",
    required=False,
    shell_complete=lambda _context, _parameter, start: [name for name in SCHEMAS if name.startswith(start)],
)


@click.group("keys")
def command() -> None:
    """Keep API keys in the OS keyring, one for each venue and environment."""


@command.command("set", context_settings=_TAKE_ANYTHING)
@_venue_argument
@click.option("--file", type=click.Path(path_type=Path), help="A PEM private key, a JSON key file or a text file.")
@click.pass_obj
def set_key(context: Context, venue: str | None, file: Path | None) -> None:
    """Save a key: typed unseen, read from a file, or piped in (the key on one line, the secret after it)."""
    _refuse_misuse(context, venue)
    schema = _schema(venue)
    if not schema.credentials:
        raise key_input.no_key_needed(schema)
    environment = context.settings.venues[schema.name].environment
    if schema.key_advice:
        click.echo(schema.key_advice, err=True)
    asyncio.run(context.vault.store(schema, environment, _read_credentials(schema, file)))
    click.echo(f"Saved the {schema.title} key ({environment}) in the OS keyring.")
    if file:
        click.echo("The key file is no longer needed here: delete it, or keep it somewhere safe.", err=True)
    _warn_of_variables(context, schema)


@command.command("list", context_settings=_TAKE_ANYTHING)
@_venue_argument
@click.pass_obj
def list_keys(context: Context, venue: str | None) -> None:
    """Show which venues have a key, and where it comes from. No key is printed."""
    _refuse_misuse(context, venue)
    rows = asyncio.run(_describe_all(context, [_schema(venue)] if venue else list(SCHEMAS.values())))
    widths = [max(len(row[column]) for row in rows) for column in range(4)]
    for row in rows:
        click.echo("  ".join(map(str.ljust, row, widths)).rstrip())


@command.command("remove", context_settings=_TAKE_ANYTHING)
@_venue_argument
@click.pass_obj
def remove_key(context: Context, venue: str | None) -> None:
    """Delete a saved key. It stays valid at the venue until you revoke it there."""
    _refuse_misuse(context, venue)
    schema = _schema(venue)
    if not schema.credentials:
        raise key_input.no_key_needed(schema)
    environment = context.settings.venues[schema.name].environment
    if asyncio.run(context.vault.remove(schema, environment)):
        click.echo(f"Removed the {schema.title} key ({environment}). It stays valid until you revoke it at the venue.")
    else:
        click.echo(f"No {schema.title} key ({environment}) was saved.")
    _warn_of_variables(context, schema)


def _refuse_misuse(context: Context, venue: str | None) -> None:
    if click.get_current_context().args or (venue or "").startswith("-"):
        remedy = "A key is never an argument: if you gave one, clear it from your shell's history. See --help."
        raise UserError("This command takes only the name of a venue", remedy)
    if context.demo:
        raise UserError("The demo never touches the OS keyring", "Run this command without --demo.")


def _schema(venue: str | None) -> VenueSchema:
    if venue is None:
        names = ", ".join(name for name, schema in SCHEMAS.items() if schema.credentials)
        if not _is_interactive():
            raise UserError("No venue was named", f"Add one of: {names}.")
        venue = click.prompt(f"Venue ({names})", err=True)
    if schema := SCHEMAS.get(text_files.normalise_key(venue).replace("_", "")):
        return schema
    raise UserError("There is no such venue", text_files.did_you_mean(venue, SCHEMAS))


def _is_interactive() -> bool:
    return sys.stdin is not None and sys.stdin.isatty()


def _read_credentials(schema: VenueSchema, file: Path | None) -> Credentials:
    fields: key_input.Fields = {}
    if file and str(file) != "-":
        # The path is not repeated, in case it is the key itself. Path.exists would raise on a name that long.
        if not os.path.exists(file := file.expanduser()):  # noqa: PTH110
            raise UserError("The file given with --file does not exist", "Check the path.")
        fields = key_input.parse_text(schema, text_files.read_text(file), str(file))
        if not fields:
            raise UserError(f"{file} holds no key", "Check that it is the right file.")
    if _is_interactive():
        for field, label in schema.credentials.items():
            if field not in fields:
                fields |= key_input.parse_field(schema, field, ask_unseen(f"{schema.title} {label} (hidden): "))
    elif sys.stdin is not None and len(fields) < len(schema.credentials):
        piped = text_files.decode(sys.stdin.buffer.read(text_files.MAX_BYTES + 1), "Standard input")
        fields = key_input.parse_text(schema, piped, "Standard input", fields)
    return key_input.complete(schema, fields)


def _warn_of_variables(context: Context, schema: VenueSchema) -> None:
    if variables := context.vault.variables_set(schema):
        click.echo(f"Set in this shell, and used before the keyring: {', '.join(variables.values())}.", err=True)


async def _describe_all(context: Context, schemas: list[VenueSchema]) -> list[tuple[str, str, str, str]]:
    # Asked together, so that a locked keyring prompts once.
    return await asyncio.gather(*(_describe(context, schema) for schema in schemas))


async def _describe(context: Context, schema: VenueSchema) -> tuple[str, str, str, str]:
    environment = context.settings.venues[schema.name].environment
    try:
        found = await context.vault.lookup(schema, environment)
    except UserError as error:
        return schema.name, environment, "unusable", str(error)
    if found.credentials:
        return schema.name, environment, "key set", f"From the {found.source}."
    return schema.name, environment, _STATES[found.state] if schema.credentials else "not needed", found.remedy
