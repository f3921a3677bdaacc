"""Writes a recording from a thread of its own, so that a slow disk never holds up the feeds or the screen."""

import json
import logging
import threading
import zlib
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from tui.model.frame import Frame
from tui.recording import scrub
from tui.recording.files import create_private, write_all
from tui.recording.frame_lines import END, MAX_LINE_BYTES, to_line
from tui.recording.values import Line

log = logging.getLogger(__name__)

MAX_WAITING_BYTES = 64 * 2**20
FLUSH_SECONDS = 0.25
_CLOSE_SECONDS = 10.0
_FRAME_OVERHEAD = 300
_BATCH = 500
_GZIP = 16 + zlib.MAX_WBITS


class _Stop(Exception):
    pass


class Writer:
    """The file is always an unbroken run of frames: if one cannot be written, the recording stops there."""

    def __init__(self, path: Path, header: Line, accounts: bool) -> None:
        self.path = path
        self.failure: str | None = None
        self._listener: Callable[[str], object] | None = None
        self._accounts = accounts
        self._file = create_private(path)
        self._deflater = zlib.compressobj(wbits=_GZIP) if path.suffix.lower() == ".gz" else None
        self._waiting: deque[Frame] = deque()
        # Each thread adds to its own count, so neither needs a lock.
        self._bytes_put = self._bytes_taken = 0
        self._last_time: float = header["t"]
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._work, args=(header,), name="recording", daemon=True)
        self._thread.start()

    @property
    def active(self) -> bool:
        return not self._closing.is_set()

    def tell_failure_to(self, listener: Callable[[str], object]) -> None:
        """It is called once, from either thread: at once, if the recording has already failed."""
        before, self._listener = self._listener, listener
        if self.failure and listener != before:
            listener(self.failure)

    def put(self, frame: Frame) -> None:
        if not self.active:
            return
        self._bytes_put += len(frame.body) + _FRAME_OVERHEAD
        if self._bytes_put - self._bytes_taken > MAX_WAITING_BYTES:
            self._fail("the disk cannot keep up")
        else:
            self._waiting.append(frame)

    def close(self) -> None:
        """Waits until everything is written."""
        self._closing.set()
        self._thread.join(_CLOSE_SECONDS)
        if self._thread.is_alive():
            self._fail("the disk does not answer")

    def _work(self, header: Line) -> None:
        try:
            with self._file:
                self._write([scrub.every_text(header)])
                while not self._closing.wait(FLUSH_SECONDS):
                    self._drain()
                self._drain()
                if self.failure is None:
                    self._write([{"t": self._last_time, "kind": END}])
                if self._deflater:
                    write_all(self._file, self._deflater.flush())
        except OSError as error:
            self._fail((error.strerror or "the write failed").lower())
        except _Stop as stop:
            self._fail(str(stop))
        except Exception as error:  # Losing the recording must not take the program with it.
            log.exception("the recording failed")
            self._fail(f"internal error ({type(error).__name__})")
        self._waiting.clear()

    def _drain(self) -> None:
        while self._waiting:
            frames = [self._waiting.popleft() for _ in range(min(_BATCH, len(self._waiting)))]
            self._write([to_line(frame, self._accounts) for frame in frames])
            self._bytes_taken += sum(len(frame.body) + _FRAME_OVERHEAD for frame in frames)
            self._last_time = frames[-1].time

    def _write(self, lines: list[Line]) -> None:
        texts = [json.dumps(line, separators=(",", ":")) + "\n" for line in lines]
        if any(len(text) > MAX_LINE_BYTES for text in texts):
            raise _Stop(f"a message needs more than the {MAX_LINE_BYTES >> 20} MiB that a line may hold")
        data = "".join(texts).encode()
        if self._deflater:
            # A sync flush makes everything so far readable, even if the program is killed.
            data = self._deflater.compress(data) + self._deflater.flush(zlib.Z_SYNC_FLUSH)
        write_all(self._file, data)

    def _fail(self, cause: str) -> None:
        if self.failure is None:
            self.failure = f"Recording stopped: {cause}. What {self.path} holds so far can be replayed."
            self._closing.set()
            log.warning("recording stopped: %s", cause)
            if self._listener:
                with suppress(OSError):
                    self._listener(self.failure)
