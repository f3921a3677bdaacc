"""Reads the files that users write, as their editors really save them.

An error names the file and the line but never quotes a value, which may be a secret.
"""

import codecs
import difflib
import re
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from tui.model.errors import UserError

MAX_BYTES = 256 * 1024
_MAX_REPAIRS = 200
_MAX_DEPTH = 16
# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PLAIN = str.maketrans(
    dict.fromkeys("“”„‟«»", '"')
    | dict.fromkeys("‘’‚‛", "'")
    | dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("\u200b\u200c\u200d\u200e\u200f\u2060\ufeff", "")
)
# Copied along with an example from a README or a chat.
_CODE_FENCE = re.compile(r"^```\w*[ \t]*$", re.MULTILINE)
_NAME = r"""(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')"""
_DOTTED = rf"{_NAME}(?:[ \t]*+\.[ \t]*+{_NAME})*+"
_HEADER = re.compile(rf"\s*+\[\[?\s*+({_DOTTED})\s*+\]")
_ASSIGNMENT = re.compile(rf"\s*+({_DOTTED})\s*+=")
_BARE_VALUE = re.compile(rf"""(\s*+{_DOTTED}\s*+=\s*+)([^\s"'#\[{{]++)(\s+#.*|\s*)""")
_HEX_VALUE = re.compile(r"(=[ \t]*+)(0x[0-9a-fA-F]++)(?=[ \t]*+(?:[#,}]|$))", re.MULTILINE)

Keys = tuple[str, ...]


def plain_punctuation(text: str) -> str:
    """Undo what word processors and web pages do to quotes and spaces."""
    return text.translate(_PLAIN)


def normalise_key(key: str) -> str:
    return re.sub(r"[\s-]+", "_", plain_punctuation(key).strip()).lower()


def nearest(word: str, choices: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The choice that `word` most likely misspells or shortens."""
    by_key = {normalise_key(choice): choice for choice in choices}
    word = normalise_key(word)
    matches = difflib.get_close_matches(word, by_key, n=1, cutoff=cutoff)
    matches += [key for key in by_key if len(word) >= 3 and key.startswith(word)]
    return by_key[matches[0]] if matches else None


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A remedy for an unknown word: the nearest choice, or else all of them."""
    choices = list(choices)
    match = nearest(word, choices)
    return f"Did you mean {match}?" if match else f"Use one of: {', '.join(choices)}."


def place(path: Path | None, line: int | None, keys: Keys = ()) -> str:
    """`config.toml, line 3, venues.o2.account`. A key that does not look like a name may be a secret, and is hidden."""
    names = ".".join(key if len(key) <= 30 and key.isprintable() else "..." for key in keys)
    return ", ".join(part for part in (str(path or ""), f"line {line}" if line else "", names) if part)


@dataclass(frozen=True)
class TomlFile:
    path: Path
    data: dict[str, Any] = field(repr=False)
    """Keys are in lower case, with underscores for hyphens and spaces."""
    lines: Mapping[Keys, int] = field(repr=False)

    def line_of(self, *keys: str) -> int | None:
        """The line that sets a key, or else that of the nearest table around it."""
        return next((self.lines[keys[:n]] for n in range(len(keys), 0, -1) if keys[:n] in self.lines), None)

    def error(self, *keys: str, cause: str, remedy: str) -> UserError:
        return UserError(f"{place(self.path, self.line_of(*keys), keys)}: {cause}", remedy)


def decode(raw: bytes, source: str) -> str:
    """Text with plain line ends, from bytes in any usual encoding. `source` names them in errors."""
    return _decode(raw, source)[0]


def read_text(path: Path) -> str:
    return decode(_read_bytes(path), str(path))


def read_toml(path: Path) -> TomlFile:
    text, guessed = _decode(_read_bytes(path), str(path))
    # TOML would turn an unquoted address into a number and lose its leading zeros.
    lines = _HEX_VALUE.sub(r'\1"\2"', text).split("\n")
    parsed = _parse(path, lines)
    file = TomlFile(path, {}, _locate(lines))
    _merge(file, file.data, parsed, (), ascii_only=guessed)
    return file


def _read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(MAX_BYTES + 1)
    except FileNotFoundError:
        raise UserError(f"{path} does not exist", "Check the path.") from None
    except OSError as error:
        raise UserError(f"{path} cannot be read ({error.strerror})", "Check the path and its permissions.") from None


def _decode(raw: bytes, source: str) -> tuple[str, bool]:
    """The text, and whether its code page had to be guessed."""
    if len(raw) > MAX_BYTES:
        raise UserError(f"{source} is larger than {MAX_BYTES // 1024} KiB", "Check that it is the right file.")
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), "utf-8")
    if encoding == "utf-8" and raw.count(0) > len(raw) // 4:
        encoding = "utf-16-be" if raw[::2].count(0) > raw[1::2].count(0) else "utf-16-le"
    try:
        text, guessed = raw.decode(encoding), False
    except UnicodeDecodeError:
        text, guessed = raw.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace"), True
    # Old Windows tools end a file with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if "\0" in text:
        raise UserError(f"{source} is not plain text", "Check that it is the right file, and save it as UTF-8.")
    return _CODE_FENCE.sub("", re.sub(r"\r{0,2}\n|\r", "\n", text)), guessed


def _parse(path: Path, lines: list[str]) -> dict[str, Any]:
    """Parse, mending only the lines that TOML refuses, so that a valid line keeps its meaning."""
    repairs = 0
    while True:
        try:
            return tomllib.loads("\n".join(lines) + "\n")
        except tomllib.TOMLDecodeError as error:
            found = re.search(r"at line (\d+)", str(error))
            number = min(int(found[1]), len(lines)) if found else len("\n".join(lines).rstrip().split("\n"))
            line = lines[number - 1]
            lines[number - 1] = _repair(line)
            repairs += 1
            if lines[number - 1] == line or repairs > _MAX_REPAIRS:
                cause, remedy = _explain(str(error), line)
                raise UserError(f"{place(path, number)}: {cause}", remedy) from None
        except (RecursionError, ValueError):
            raise UserError(f"{path} has a value too long or too deeply nested", "Remove that value.") from None


def _repair(line: str) -> str:
    line = plain_punctuation(line)
    if not (bare := _BARE_VALUE.fullmatch(line)):
        return line
    key, value, comment = bare.groups()
    return key + (value.lower() if value.lower() in ("true", "false") else f"'{value}'") + comment


def _explain(message: str, line: str) -> tuple[str, str]:
    if "-----BEGIN" in line:
        return "a private key does not belong in this file", "Delete it here and run: stabyl-tui keys set"
    if message.startswith(("Cannot", "Duplicate")):
        return "this key or table is set twice", "Keep one of the two."
    if "\\" in line:
        return "a backslash in double quotes starts an escape", "Put a Windows path in single quotes."
    return "this is not valid TOML", 'Write each line as [table] or key = "value", and close every quote and bracket.'


def _locate(lines: list[str]) -> dict[Keys, int]:
    found: dict[Keys, int] = {}
    table: Keys = ()
    for number, line in enumerate(lines, 1):
        header = _HEADER.match(line)
        if match := header or _ASSIGNMENT.match(line):
            keys = tuple(normalise_key(name.strip("\"'")) for name in re.findall(_NAME, match[1]))
            table, keys = (keys, keys) if header else (table, table + keys)
            for length in range(1, min(len(keys), _MAX_DEPTH) + 1):
                found.setdefault(keys[:length], number)
    return found


def _merge(file: TomlFile, into: dict[str, Any], table: dict[str, Any], at: Keys, *, ascii_only: bool) -> None:
    if len(at) > _MAX_DEPTH:
        raise file.error(at[0], cause="this is too deeply nested", remedy="Remove it.")
    for written, value in table.items():
        key = normalise_key(written)
        if isinstance(value, dict) and isinstance(into.setdefault(key, {}), dict):
            _merge(file, into[key], value, (*at, key), ascii_only=ascii_only)
        elif key in into:
            raise file.error(*at, key, cause="this is set twice, in different spellings", remedy="Keep one of the two.")
        elif ascii_only and not str(value).isascii():
            cause = "this has letters in an unknown code page"
            raise file.error(*at, key, cause=cause, remedy="Save the file as UTF-8.")
        else:
            into[key] = value
