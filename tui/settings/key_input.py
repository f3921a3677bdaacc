"""Turns what a user pastes, pipes or downloads into credentials. No error quotes any of it."""

import json
import re
from collections.abc import Mapping

from tui.model.errors import UserError
from tui.settings import pem
from tui.settings.schema import Credentials, VenueSchema, variable_name
from tui.settings.text_files import plain_punctuation

MAX_VALUE_CHARACTERS = 4096
_LABELS = {
    "api_key": ("apikey", "clientid", "accesskey", "key"),
    "api_secret": ("apisecret", "clientsecret", "secretkey", "secret", "privatekey"),
}
_COMMENT_LINE = re.compile(r"^[ \t]*(#|// ).*", re.MULTILINE)
_LABELLED_LINE = re.compile(r"(?:export )?([A-Za-z][\w -]{1,50}?)\s*[:=]\s*([^=\s].*|)")

Fields = dict[str, str]
"""`api_key`, `api_secret` or both, each with its clean value."""


def no_key_needed(schema: VenueSchema) -> UserError:
    """Says what to set instead, for a venue that has no credentials."""
    remedy = schema.key_advice
    if "account" in schema.options:
        variable = variable_name(schema.name, "account")
        remedy = f"To see an account, set account under [venues.{schema.name}] in config.toml, or {variable}."
    return UserError(f"{schema.title} needs no key", remedy)


def make_credentials(schema: VenueSchema, api_key: str, api_secret: str = "") -> Credentials:
    """From the boxes of a form. Either may hold a whole JSON key file."""
    typed = {"api_key": api_key, "api_secret": api_secret}
    fields: Fields = {}
    for field in schema.credentials:
        if field not in fields and _trim(typed[field]):
            fields |= parse_field(schema, field, typed[field])
    return complete(schema, fields)


def parse_field(schema: VenueSchema, field: str, text: str) -> Fields:
    """What was given when asked for one field."""
    if _trim(text).startswith("{"):
        return parse_text(schema, text, "The pasted text")
    return {field: clean_field(field, text, f"The {schema.credentials[field]}")}


def parse_text(schema: VenueSchema, text: str, source: str, known: Mapping[str, str] | None = None) -> Fields:
    """Add to `known` the fields in a JSON key file, a PEM file, or text with one value a line.

    Values without a label come key first. Where both are wanted, one alone is taken for the secret.
    """
    # Comments are blanked, not dropped, so that an error's line number is right.
    numbered = _COMMENT_LINE.sub("", plain_punctuation(text))
    text = numbered.strip()
    fields = dict(known or {})
    if _trim(text).startswith(("{", "[")):
        return fields | _from_json(schema, numbered if text[0] in "{[" else _trim(text), source)
    if pem.is_pem(text):
        if "api_secret" not in schema.credentials:
            raise UserError(f"{source} is a PEM key, which {schema.title} does not use", f"Give the {_wanted(schema)}.")
        fields["api_secret"] = pem.clean_private_key(text, source)
        text = pem.text_around(text)
    unlabelled = []
    for line in filter(None, map(_trim, text.splitlines())):
        labelled = _LABELLED_LINE.fullmatch(line)
        if labelled and (field := _field_named(labelled[1])) in schema.credentials:
            if value := _trim(labelled[2]):
                fields[field] = clean_field(field, value, f"The {schema.credentials[field]} in {source}")
        else:
            unlabelled.append(line)
    missing = [field for field in schema.credentials if field not in fields]
    if len(unlabelled) > len(missing):
        raise UserError(f"{source} has more lines than a key has", f"Give only the {_wanted(schema)}, one a line.")
    for field, value in zip(reversed(missing), reversed(unlabelled), strict=False):
        fields[field] = clean_field(field, value, f"The {schema.credentials[field]} in {source}")
    return fields


def complete(schema: VenueSchema, fields: Mapping[str, str]) -> Credentials:
    if not schema.credentials:
        raise no_key_needed(schema)
    if any(field not in fields for field in schema.credentials):
        raise UserError("Only one value was given" if fields else "No key was given", f"Give the {_wanted(schema)}.")
    if fields["api_key"] == fields.get("api_secret"):
        raise UserError("The same value was given twice", f"Give the {_wanted(schema)}.")
    return Credentials(**fields)


def clean_field(field: str, text: str, name: str) -> str:
    """One value without the spaces, quotes and line ends around it. `name` says in errors where it came from."""
    value = _trim(text)
    if pem.is_pem(value):
        if field != "api_secret":
            raise UserError(f"{name} is a PEM key", "Give the key that the venue issued here; a PEM key is the secret.")
        return pem.clean_private_key(value, name)
    if not value:
        raise UserError(f"{name} is empty", "Copy it again from the venue.")
    if not re.fullmatch(r"[!-~]+", value) or len(value) > MAX_VALUE_CHARACTERS:
        cause = f"{name} is too long or has a space, a line break or a character that no key has"
        raise UserError(cause, "Copy it again from the venue, with nothing around it.")
    return value


def is_unfinished(text: str) -> bool:
    """Whether a PEM key or a JSON file that is being pasted has more lines to come."""
    text = _trim(text)
    if text.startswith("{"):
        return not text.endswith("}")
    return pem.is_cut_short(text)


def _trim(text: str) -> str:
    # A terminal may wrap a paste in bracketed-paste marks.
    text = plain_punctuation(text).replace("\x1b[200~", "").replace("\x1b[201~", "")
    return text.strip().strip("\"'`").strip()


def _wanted(schema: VenueSchema) -> str:
    return " and then the ".join(schema.credentials.values())


def _field_named(label: str) -> str:
    """The field that a label such as `Client ID` or `STABYL_TUI_TOOBIT_API_KEY` stands for, or ""."""
    letters = re.sub(r"[^a-z]", "", label.lower())
    for field, labels in _LABELS.items():
        if letters in labels or letters.endswith(labels[0]):
            return field
    return ""


def _from_json(schema: VenueSchema, text: str, source: str) -> Fields:
    remedy = "Use the key file as it was downloaded."
    try:
        document = json.loads(re.sub(r",(\s*}\s*)$", r"\1", text))
    except json.JSONDecodeError as error:
        raise UserError(f"{source}, line {error.lineno}: this is not valid JSON", remedy) from None
    except (RecursionError, ValueError):
        raise UserError(f"{source} is not a key file", remedy) from None
    fields: Fields = {}
    for label, value in document.items() if isinstance(document, dict) else ():
        if (field := _field_named(label)) in schema.credentials and isinstance(value, str):
            cleaned = clean_field(field, value, f"The {schema.credentials[field]} in {source}")
            if fields.setdefault(field, cleaned) != cleaned:
                raise UserError(f"{source} gives two values for the {schema.credentials[field]}", remedy)
    for field, label in schema.credentials.items():
        if field not in fields:
            raise UserError(f"{source} has no {label}", remedy)
    return fields
