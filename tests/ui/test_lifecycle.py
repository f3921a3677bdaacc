"""The real driver, in a pseudo-terminal."""

import re
import signal
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

pytest.importorskip("termios")

from tests.support.ui_terminal import pseudo_terminal

LEAVE_ALTERNATE_SCREEN = b"\x1b[?1049l"


@contextmanager
def running(**options):
    with pseudo_terminal([sys.executable, "-m", "tests.support.ui_program"], **options) as terminal:
        terminal.until("● live")
        yield terminal


def restored(terminal):
    ending = terminal.output[terminal.output.rindex(LEAVE_ALTERNATE_SCREEN) :]
    return b"\x1b[?25h" in ending and terminal.modes() == terminal.modes_at_start


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP])
def test_a_signal_quits_and_restores_the_terminal(number):
    with running() as terminal:
        assert terminal.modes() != terminal.modes_at_start
        terminal.process.send_signal(number)
        assert terminal.wait() == 0
        assert restored(terminal)


def test_keys_typed_ahead_reach_the_dialog_and_ctrl_c_quits_from_it():
    with running(environment={"NO_COLOR": "1"}) as terminal:
        terminal.send(b"/q\xe9 w")
        terminal.until("q\ufffd w")
        terminal.send("\x03")
        assert terminal.wait() == 0
        assert restored(terminal)
        codes = {code for found in re.findall(rb"\x1b\[([\d;]+)m", terminal.output) for code in found.split(b";")}
        assert codes <= {b"0", b"1", b"2", b"4", b"7", b"39", b"49"}


@pytest.mark.parametrize("controlling", [True, False], ids=["with SIGHUP", "without"])
def test_a_closed_terminal_ends_the_program(controlling):
    with running(controlling=controlling) as terminal:
        terminal.hang_up()
        assert terminal.process.wait(60) == 0


def test_a_crash_prints_one_line_that_names_the_log():
    with running() as terminal:
        terminal.process.send_signal(signal.SIGUSR1)
        assert terminal.wait() == 1
        assert restored(terminal)
        said = re.sub(r"\x1b\[[?<]?[\d;]*[a-z]", "", terminal.output.rpartition(LEAVE_ALTERNATE_SCREEN)[2].decode())
    line, path = said.strip().split(" The log is ")
    assert line == "stabyl-tui stopped on an internal error (KeyError)."
    log = Path(path).read_text()
    assert "raise KeyError" in log
    assert "hunter2" not in log and b"hunter2" not in terminal.output
