"""Runs a program in a pseudo-terminal, and reads its output as a terminal would show it."""

import fcntl
import os
import select
import struct
import subprocess
import termios
import time
from contextlib import contextmanager

import pyte

PATIENCE = 60


class _Screen(pyte.Screen):
    def restore_cursor(self, *args, **kwargs):
        """Pyte mistakes the keyboard protocol's sequences for this."""


class PseudoTerminal:
    def __init__(self, command, size, environment, controlling):
        self.master, self.slave = os.openpty()
        self.screen = _Screen(*size)
        self.output = b""
        self._stream = pyte.ByteStream(self.screen)
        fcntl.ioctl(self.master, termios.TIOCSWINSZ, struct.pack("4H", size[1], size[0], 0, 0))
        self.modes_at_start = self.modes()
        inherited = {name: value for name, value in os.environ.items() if name not in ("COLUMNS", "LINES", "LC_ALL")}
        self.process = subprocess.Popen(
            command,
            stdin=self.slave,
            stdout=self.slave,
            stderr=self.slave,
            env=inherited | {"TERM": "xterm-256color", "COLORTERM": "truecolor", "LANG": "C.UTF-8"} | environment,
            start_new_session=True,
            preexec_fn=(lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0)) if controlling else None,
        )

    @property
    def text(self):
        return "\n".join(line.rstrip() for line in self.screen.display)

    def modes(self):
        return termios.tcgetattr(self.master)

    def send(self, keys):
        os.write(self.master, keys if isinstance(keys, bytes) else keys.encode())

    def until(self, condition):
        """Reads until the screen shows this text, or until this function returns true."""
        deadline = time.monotonic() + PATIENCE
        while not (condition in self.text if isinstance(condition, str) else condition()):
            assert time.monotonic() < deadline, f"gave up waiting for {condition!r}:\n{self.text}"
            self._read(0.05)

    def wait(self):
        """Reads to the end, and returns the exit status."""
        self.until(lambda: self.process.poll() is not None)
        while self._read(0):
            pass
        return self.process.returncode

    def hang_up(self):
        if self.master is not None:
            os.close(self.master)
            os.close(self.slave)
            self.master = None

    def _read(self, seconds):
        if not select.select([self.master], [], [], seconds)[0]:
            return b""
        data = os.read(self.master, 65536)
        self.output += data
        self._stream.feed(data)
        return data


@contextmanager
def pseudo_terminal(command, size=(100, 30), environment=None, controlling=True):
    terminal = PseudoTerminal(command, size, environment or {}, controlling)
    try:
        yield terminal
    finally:
        terminal.process.kill()
        terminal.process.wait()
        terminal.hang_up()
