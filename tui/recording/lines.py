"""The lines of a plain or gzip file, in bounded memory, from any place that was marked on the way."""

import codecs
import os
import zlib
from collections import deque
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from tui.model.errors import UserError
from tui.recording.frame_lines import MAX_LINE_BYTES

_CHUNK = 2**16
_GZIP = 16 + zlib.MAX_WBITS
_GZIP_MAGIC = b"\x1f\x8b"

Inflater = Any
"""zlib's state. It can be copied, but not pickled."""


class LineTooLong(Exception):
    pass


@dataclass
class Place:
    """Plain data. With a copy of the inflater, it is all that is needed to read on."""

    number: int = 0
    """Of the line that was last returned."""
    offset: int = 0
    unpacked: int = 0
    packed: bytes = b""
    ready: deque[bytes] = field(default_factory=deque)
    begun: bytearray = field(default_factory=bytearray)
    exhausted: bool = False
    unfinished: bool = False
    """The last line had no line break."""
    fault: str = ""
    """Why the bytes ended early, if they did."""


class Lines:
    def __init__(self, path: Path) -> None:
        try:
            self._file = path.open("rb")
            self._gzip = self._file.peek(2)[:2] == _GZIP_MAGIC
        except OSError as error:
            raise UserError(f"Cannot read {path}: {error.strerror}", "Give the path of a recording.") from None
        self._size = os.fstat(self._file.fileno()).st_size
        self._inflater: Inflater = None
        self.place = Place()

    @property
    def progress(self) -> float:
        return min(1.0, self.place.offset / self._size) if self._size else 0.0

    def close(self) -> None:
        self._file.close()

    def next(self) -> bytes | None:
        """The next line that is not blank."""
        place = self.place
        while place.ready or self._refill():
            line = place.ready.popleft()
            place.number += 1
            if line := line.removeprefix(codecs.BOM_UTF8).strip():
                return line
        return None

    def copy_inflater(self) -> Inflater:
        return self._inflater and self._inflater.copy()

    def go_to(self, place: Place, inflater: Inflater) -> None:
        self.place = place
        self._inflater = inflater and inflater.copy()
        self._file.seek(place.offset)

    def _refill(self) -> bool:
        place = self.place
        while not place.ready and not place.exhausted:
            chunk = self._chunk()
            place.unpacked += len(chunk)
            first, *others = chunk.split(b"\n")
            place.begun += first
            if len(place.begun) > MAX_LINE_BYTES:
                place.exhausted, place.begun = True, bytearray()
                raise LineTooLong
            if not chunk:
                place.exhausted, place.unfinished = True, bool(place.begun)
                others = [b""] if place.begun else []
            if others:
                place.ready.extend([bytes(place.begun), *others[:-1]])
                place.begun = bytearray(others[-1])
        return bool(place.ready)

    def _chunk(self) -> bytes:
        """Empty only at the end."""
        try:
            return self._unpack() if self._gzip else self._read()
        except zlib.error:
            self.place.fault = "its compressed data is damaged"
        except OSError as error:
            self.place.fault = f"it could not be read ({error.strerror})"
        return b""

    def _read(self) -> bytes:
        data = self._file.read(_CHUNK // 4 if self._gzip else _CHUNK)
        self.place.offset += len(data)
        return data

    def _unpack(self) -> bytes:
        """A gzip file may be several, end to end, with zeros between them."""
        place = self.place
        while True:
            packed = place.packed or self._read()
            if self._inflater is None:
                if not packed:
                    return b""
                if not (packed := packed.lstrip(b"\0")):
                    place.packed = b""
                    continue
                self._inflater = zlib.decompressobj(_GZIP)
            chunk: bytes = self._inflater.decompress(packed, _CHUNK)
            place.packed = self._inflater.unconsumed_tail
            if self._inflater.eof:
                place.packed, self._inflater = self._inflater.unused_data, None
            elif not chunk and not packed:
                place.fault = "its compressed data ends early"
                return b""
            if chunk:
                return chunk
