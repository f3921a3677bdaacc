import logging
import os
import subprocess
import sys

import pytest

from tests.settings.samples import SECRET
from tui.settings import logs

log = logging.getLogger("tui.test")


@pytest.fixture
def start(tmp_path):
    yield lambda: logs.start_logging(lambda text: text.replace(SECRET, "***"), tmp_path / "log")
    logs.start_logging(str, None)
    logging.captureWarnings(False)


def test_messages_and_tracebacks_are_redacted_and_escaped(start, monkeypatch):
    # pytest's own handlers would copy the lone surrogate into a report, which cannot then be sent between processes.
    monkeypatch.setattr(logging.getLogger(), "handlers", [])
    path = start()
    log.info("key %s \x1b[2J\u202e\ud800\nERROR forged", SECRET)
    try:
        raise ValueError(SECRET)
    except ValueError:
        log.exception("failed")
    text = path.read_text()
    assert "INFO tui.test: key *** \\x1b[2J\\u202e\\ud800\n    ERROR forged\n" in text
    assert "ValueError: ***" in text
    assert SECRET not in text


def test_libraries_log_warnings_only(start, caplog):
    path = start()
    with caplog.at_level(logging.DEBUG, "websockets"):
        logging.getLogger("websockets.client").debug("GET /listen-key")
        logging.getLogger("websockets.client").warning("trouble")
    assert [line.split(" ", 1)[1] for line in path.read_text().splitlines()] == ["WARNING websockets.client: trouble"]


def test_the_files_are_bounded_and_private(start, monkeypatch):
    monkeypatch.setattr(logs, "MAX_FILE_BYTES", 40_000)
    path = start()
    for _ in range(12):
        log.info("x" * 100_000)
    files = [file.stat() for file in path.parent.iterdir()]
    assert [file.st_size <= 40_000 for file in files] == [True] * 3
    assert os.name == "nt" or {file.st_mode & 0o777 for file in files} == {0o600}


def test_nothing_reaches_the_terminal(tmp_path):
    (tmp_path / "file").touch()
    script = """
import logging, pathlib, warnings
from tui.settings.logs import start_logging
for folder in (None, pathlib.Path("file/log"), pathlib.Path("log")):
    print(start_logging(str, folder) is not None)
    logging.getLogger("asyncio").error("loud")
    logging.getLogger("tui").error("%d", "not a number")
    warnings.warn(str(folder))
"""
    result = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert (result.stdout.split(), result.stderr) == (["False", "False", "True"], "")
