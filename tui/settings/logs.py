"""The log file: bounded, private, and free of secrets and terminal escapes."""

import io
import logging
import os
import time
from collections.abc import Callable
from logging.handlers import RotatingFileHandler
from pathlib import Path

MAX_FILE_BYTES = 1024 * 1024
OLD_FILES = 2
MAX_RECORD_CHARACTERS = 16_000


class _SafeFormatter(logging.Formatter):
    def __init__(self, redact: Callable[[str], str]) -> None:
        super().__init__("%(levelname)s %(name)s: %(message)s")
        self._redact = redact

    def format(self, record: logging.LogRecord) -> str:
        # Redaction comes first: a secret that was cut short or escaped would no longer be recognised.
        text = self._redact(super().format(record))
        if len(text) > MAX_RECORD_CHARACTERS:
            text = f"{text[: MAX_RECORD_CHARACTERS // 2]} [cut] {text[-MAX_RECORD_CHARACTERS // 2 :]}"
        # Further lines are indented, so that text from a venue cannot pass for a record.
        text = "".join("\n    " if c == "\n" else c if c.isprintable() else ascii(c)[1:-1] for c in text)
        return f"{time.strftime('%Y-%m-%dT%H:%M:%S', time.gmtime(record.created))}.{int(record.msecs):03}Z {text}"


class _PrivateFile(RotatingFileHandler):
    def _open(self) -> io.TextIOWrapper:
        descriptor = os.open(self.baseFilename, os.O_WRONLY | os.O_APPEND | os.O_CREAT, 0o600)
        return os.fdopen(descriptor, "a", encoding="utf-8")

    def handleError(self, record: logging.LogRecord) -> None:
        """Drop the record. The default prints it, unredacted, over the screen."""


class _NoFile(logging.NullHandler):
    """Without any handler, Python prints warnings on the terminal."""


def _is_wanted(record: logging.LogRecord) -> bool:
    """Below a warning, libraries log URLs, headers and frames."""
    return record.name.partition(".")[0] == "tui" or record.levelno >= logging.WARNING


def start_logging(redact: Callable[[str], str], folder: Path | None) -> Path | None:
    """Send all logging to a file in `folder` and return its path, or None if there is to be no log."""
    root = logging.getLogger()
    for earlier in [handler for handler in root.handlers if isinstance(handler, _PrivateFile | _NoFile)]:
        root.removeHandler(earlier)
        earlier.close()
    root.addHandler(_NoFile())
    logging.captureWarnings(True)
    if folder is None:
        return None
    path = folder / "stabyl-tui.log"
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        handler = _PrivateFile(path, maxBytes=MAX_FILE_BYTES, backupCount=OLD_FILES)
    except OSError:
        return None
    handler.setFormatter(_SafeFormatter(redact))
    handler.addFilter(_is_wanted)
    root.addHandler(handler)
    logging.getLogger("tui").setLevel(logging.INFO)
    return path
