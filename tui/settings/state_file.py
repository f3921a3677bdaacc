"""The stored form of what the program remembers."""

import json
import os
import tempfile
from pathlib import Path
from typing import Any

VERSION = 1
_MAX_BYTES = 8 * 1024 * 1024
_SECTIONS: dict[str, tuple[type, type]] = {
    "watchlist": (list, str),
    "alerts": (dict, dict),
    "groupings": (dict, str),
    "values": (dict, object),
}

Document = dict[str, Any]


class Damaged(Exception):
    """The file is not a state file of any version."""


class TooNew(Exception):
    """A later release wrote the file."""


def empty() -> Document:
    return {"version": VERSION} | {name: container() for name, (container, _) in _SECTIONS.items()}


def read(path: Path) -> Document | None:
    """The file's content, unknown keys included, or None if there is no file."""
    try:
        with path.open("rb") as file:
            document = json.loads(file.read(_MAX_BYTES))
    except (FileNotFoundError, NotADirectoryError):
        return None
    except (ValueError, RecursionError):
        raise Damaged("it is not valid JSON") from None
    if not isinstance(document, dict) or type(document.get("version")) is not int or document["version"] < 1:
        raise Damaged("it has no version")
    if document["version"] > VERSION:
        raise TooNew
    for name, (container, entry_type) in _SECTIONS.items():
        section = document.setdefault(name, container())
        entries: Any = section.values() if isinstance(section, dict) else section
        if type(section) is not container or not all(isinstance(entry, entry_type) for entry in entries):
            raise Damaged(f'"{name}" has the wrong form')
    return document


def set_aside(path: Path) -> Path:
    """Move a damaged file to a name that no earlier one has."""
    descriptor, name = tempfile.mkstemp(dir=path.parent, prefix=f"{path.stem}.damaged-", suffix=path.suffix)
    os.close(descriptor)
    return path.replace(name)
