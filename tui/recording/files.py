"""New files that only their owner can read."""

import os
from collections.abc import Iterator
from datetime import datetime, tzinfo
from itertools import count
from pathlib import Path
from typing import IO, BinaryIO

from tui.model.errors import UserError


class NameTaken(UserError):
    pass


def create_private(path: Path) -> BinaryIO:
    """Never overwrites a file, nor follows a link to one. Writes are not buffered."""
    try:
        return open(path, "xb", buffering=0, opener=lambda name, flags: os.open(name, flags, 0o600))
    except FileExistsError:
        raise NameTaken(f"{path} already exists, and is never overwritten", "Choose another name.") from None
    except OSError as error:
        raise UserError(f"Cannot create {path}: {error.strerror}", "Choose a folder that you can write to.") from None


def write_all(file: IO[bytes], data: bytes) -> None:
    rest = memoryview(data)
    while rest:
        rest = rest[file.write(rest) :]


def free_name(what: str, now: float, zone: tzinfo | None, suffix: str) -> Path:
    """A name in the current folder, such as `fills-20260114-103107.csv`."""
    words = "".join(char if char.isascii() and char.isalnum() else " " for char in what.lower()).split()
    stem = "-".join([*words, f"{datetime.fromtimestamp(now, zone):%Y%m%d-%H%M%S}"])
    names: Iterator[str] = (f"{stem}{f'-{number}' if number > 1 else ''}{suffix}" for number in count(1))
    return Path(next(name for name in names if not os.path.lexists(name)))
