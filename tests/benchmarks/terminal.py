"""A program in a real terminal of 160x48. Its output is only stored while it runs, and is emulated afterwards."""

import asyncio
import os
import re
import time
from contextlib import contextmanager

import pyte

from tests.support.ui_terminal import pseudo_terminal

SIZE = (160, 48)
PATIENCE = 30
# Told that the terminal has synchronised output, as most have, Textual brackets each repaint.
_ASKS_FOR_SYNC, _HAS_SYNC = b"\x1b[?2026$p", b"\x1b[?2026;2$y"
_REPAINT = re.compile(rb"\x1b\[\?2026h(?!\x1b\[\?2026l)")
_COLOUR = re.compile(rb"\x1b\[[\d;]*m")
_OVERLAP = 512
"""How far back into the previous read a text may begin."""


class Terminal:
    def __init__(self, pty, started):
        self.pid, self.started, self.press = pty.process.pid, started, pty.send
        self.output = bytearray()
        self._pty = pty
        self._emulator, self._emulated = pyte.ByteStream(pty.screen), 0
        self._awaited = None
        self._answered = False

    def cpu_seconds(self):
        """Of all its threads, to the nanosecond. This is the clock that `clock_getcpuclockid` names on Linux."""
        return time.clock_gettime(~self.pid << 3 | 2)

    def repaints(self, start, end):
        return len(_REPAINT.findall(self.output, start, end))

    async def shows(self, text, since):
        """Waits for this text in the output after byte `since`. Returns the moment at which it was read."""
        if self._holds(text, since):
            return time.perf_counter()
        self._awaited = text, since, (seen := asyncio.get_running_loop().create_future())
        try:
            return await asyncio.wait_for(seen, PATIENCE)
        except TimeoutError:
            raise AssertionError(f"{text!r} never came. The screen:\n" + "\n".join(self.screen())) from None
        finally:
            self._awaited = None

    def screen(self, at=None):
        """The lines on show after `at` bytes. It is slow, and it only moves forward."""
        at = len(self.output) if at is None else at
        self._emulator.feed(bytes(self.output[self._emulated : at]))
        self._emulated = at
        return self._pty.screen.display

    def read(self):
        data, moment = os.read(self._pty.master, 1 << 16), time.perf_counter()
        self.output += data
        if not self._answered and _ASKS_FOR_SYNC in self.output:
            self._answered = True
            self.press(_HAS_SYNC)
        if self._awaited:
            text, since, seen = self._awaited
            if not seen.done() and self._holds(text, max(since, len(self.output) - len(data) - _OVERLAP)):
                seen.set_result(moment)

    def _holds(self, text, since):
        """A bar behind a number changes colour part way through it."""
        return text.encode() in _COLOUR.sub(b"", self.output[since:])


@contextmanager
def running(command, environment):
    loop, started = asyncio.get_running_loop(), time.perf_counter()
    with pseudo_terminal(command, SIZE, environment) as pty:
        terminal = Terminal(pty, started)
        loop.add_reader(pty.master, terminal.read)
        try:
            yield terminal
        finally:
            loop.remove_reader(pty.master)
