"""Saved states along a recording, in a private temporary file, so that a seek has little left to play."""

import logging
import math
import os
import tempfile
import zlib
from bisect import bisect_right
from contextlib import suppress
from dataclasses import dataclass
from typing import IO

from tui.recording.files import write_all
from tui.recording.lines import Inflater
from tui.recording.playback import Playback

log = logging.getLogger(__name__)

MOST_CHECKPOINTS = 400
SPACING = 4000
"""In lines. It doubles whenever there are too many checkpoints, which bounds memory."""
_BYTES_AS_COSTLY_AS_A_LINE = 1000


@dataclass(frozen=True, slots=True)
class _Checkpoint:
    time: float
    offset: int
    size: int
    inflater: Inflater


class Checkpoints:
    def __init__(self, unplayed: Playback) -> None:
        self._start = unplayed.save()
        self._file: IO[bytes] | None = None
        self._kept: list[_Checkpoint] = []
        self._spacing: float = SPACING
        self._work_at_last = 0

    def __len__(self) -> int:
        return len(self._kept)

    def close(self) -> None:
        if self._file:
            with suppress(OSError):
                self._file.close()

    def offer(self, playback: Playback) -> None:
        """Saves the state if enough has been played since the last time."""
        place = playback.reader.lines.place
        work = place.number + place.unpacked // _BYTES_AS_COSTLY_AS_A_LINE
        if work - self._work_at_last < self._spacing or playback.tally.time is None:
            return
        self._work_at_last = work
        try:
            self._keep(playback.tally.time, *playback.save())
        except OSError as error:
            log.warning("no room for checkpoints, so seeking will be slower: %s", error)
            self._spacing = math.inf
        if len(self._kept) > MOST_CHECKPOINTS:
            self._kept, self._spacing = self._kept[::2], self._spacing * 2

    def restore(self, playback: Playback, moment: float) -> None:
        """Puts `playback` in the latest saved state that is not after `moment`."""
        index = bisect_right(self._kept, moment, key=lambda checkpoint: checkpoint.time)
        if index == 0 or self._file is None:
            playback.restore(*self._start)
            return
        checkpoint = self._kept[index - 1]
        self._file.seek(checkpoint.offset)
        playback.restore(zlib.decompress(self._file.read(checkpoint.size)), checkpoint.inflater)

    def _keep(self, time: float, saved: bytes, inflater: Inflater) -> None:
        # It has no name, so no other user can read it or put a pickle of their own in its place.
        self._file = self._file or tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
        packed = zlib.compress(saved, 1)
        offset = self._file.seek(0, os.SEEK_END)
        write_all(self._file, packed)
        self._kept.append(_Checkpoint(time, offset, len(packed), inflater))
