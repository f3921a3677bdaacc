"""Turns a file's lines into frames, and says what is wrong with those that are none."""

import codecs
import json
from dataclasses import dataclass
from pathlib import Path

from tui.model.errors import UserError
from tui.model.frame import Frame
from tui.recording.frame_lines import END, MAX_LINE_BYTES, from_line
from tui.recording.header import MARK, Header, read_header
from tui.recording.lines import Lines, LineTooLong
from tui.recording.values import Line

_MAKE_ONE = "Make one with `stabyl-tui --record FILE`."


@dataclass(slots=True)
class Entry:
    number: int
    frame: Frame | None
    """None for a bad line."""
    problem: str = ""
    role_is_guessed: bool = False


@dataclass
class Cursor:
    next: Entry | None = None
    """None at the end."""
    saw_end: bool = False
    cut: str = ""
    """Once the end is reached: why it came early, if it did."""
    refused: bool = False


class Reader:
    """Raises UserError for a file that is no recording, or is of a newer format."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.lines = Lines(path)
        self.cursor = Cursor()
        self.header = Header()
        try:
            self._begin()
        except UserError:
            self.lines.close()
            raise

    def advance(self) -> None:
        self.cursor.next = None
        while self.cursor.next is None:
            if (text := self._next_text()) is None:
                return self._finish()
            self.cursor.next = self._entry(text)
        return None

    def raise_if_refused(self) -> None:
        if self.cursor.refused:
            raise UserError(f"{self.path} is refused: {self.cursor.cut}", "Check that it is a recording.")

    def _begin(self) -> None:
        text = self._next_text()
        self.raise_if_refused()
        if text is None:
            raise UserError(f"{self.path} is not a recording: {self.lines.place.fault or 'it is empty'}", _MAKE_ONE)
        if text.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            raise UserError(f"{self.path} is UTF-16 text, and a recording is UTF-8", "Save it again as UTF-8.")
        try:
            line = _parse(text)
            if MARK not in line:
                self.cursor.next = self._frame(line)
                return
        except ValueError as error:
            cause = f"{self.path} is not a recording: line {self.lines.place.number} is no header or frame ({error})"
            raise UserError(cause, _MAKE_ONE) from None
        self.header = read_header(line, str(self.path))
        self.advance()

    def _next_text(self) -> bytes | None:
        try:
            return self.lines.next()
        except LineTooLong:
            self.cursor.refused = True
            self.cursor.cut = f"line {self.lines.place.number + 1} is over the limit of {MAX_LINE_BYTES >> 20} MiB"
            return None

    def _entry(self, text: bytes) -> Entry | None:
        place, line = self.lines.place, None
        try:
            line = _parse(text)
            self.cursor.saw_end = line.get("kind") == END
            return None if self.cursor.saw_end else self._frame(line)
        except ValueError as error:
            if line is None and place.unfinished and not place.ready:
                self.cursor.cut = f"it is cut off in line {place.number}"
                return None
            return Entry(place.number, None, str(error))

    def _frame(self, line: Line) -> Entry:
        frame = from_line(line)
        guessed = frame.event is None and frame.source.role == "market" and line.get("role") is None
        return Entry(self.lines.place.number, frame, role_is_guessed=guessed)

    def _finish(self) -> None:
        place, cursor = self.lines.place, self.cursor
        if cursor.refused:
            return
        if place.fault or (self.header.expects_end and not cursor.saw_end):
            cursor.cut = cursor.cut or f"it is cut off after line {place.number}"
            cursor.cut += f" ({place.fault})" if place.fault else ""


def _parse(text: bytes) -> Line:
    try:
        line = json.loads(text.decode())
    except UnicodeDecodeError:
        raise ValueError("it is not UTF-8 text") from None
    except (ValueError, RecursionError):
        raise ValueError("it is not JSON") from None
    if not isinstance(line, dict):
        raise ValueError("it is not a JSON object")
    return line
