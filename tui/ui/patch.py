"""The escape sequences that turn the rows on the terminal into new ones, sending only the runs that differ."""

from collections.abc import Iterator
from functools import lru_cache

from rich.cells import cached_cell_len, cell_len
from rich.segment import Segment
from rich.style import Style

from tui.ui.row import Run

Lines = list[list[Run]]

_NO_RUN: Run = (-1, "", Style())
_MOST_STYLES = 8192
_ATTRIBUTES = (("bold", "1"), ("dim", "2"), ("italic", "3"), ("underline", "4"), ("reverse", "7"), ("strike", "9"))


class _Codes(dict[int, tuple[str, str, str, Style]]):
    """Attributes, foreground and background, by the id of a style. Holding the style keeps its id its own."""

    def learn(self, style: Style) -> tuple[str, str, str, Style]:
        if len(self) >= _MOST_STYLES:
            self.clear()
        # `Look` has already fitted the colours to the terminal.
        codes = self[id(style)] = (
            "".join(f";{code}" for name, code in _ATTRIBUTES if getattr(style, name)),
            ";".join(style.color.get_ansi_codes()) if style.color else "39",
            ";".join(style.bgcolor.get_ansi_codes(foreground=False)) if style.bgcolor else "49",
            style,
        )
        return codes


_codes = _Codes()


def outside(runs: list[Run], start: int, end: int) -> list[Run]:
    """Without the columns from `start` up to `end`."""
    kept = []
    for run in runs:
        column, text, style = run
        stop = column + cell_len(text)
        if stop <= start or column >= end:
            kept.append(run)
            continue
        if column < start:
            kept.append((column, Segment(text).split_cells(start - column)[0].text, style))
        if stop > end:
            kept.append((end, Segment(text).split_cells(end - column)[1].text, style))
    return kept


class Patch:
    """One frame's changes. It tracks the cursor and the pen, so that neither is set twice."""

    def __init__(self) -> None:
        self._parts: list[str] = []
        self._cursor = (-1, -1)
        self._pen: tuple[str | None, str, str] = (None, "", "")

    @property
    def text(self) -> str:
        return "".join(self._parts) + "\x1b[0m" if self._parts else ""

    def change(self, left: int, top: int, before: Lines, after: Lines) -> None:
        """Both cover the same cells, from that corner. This is the hottest loop of a frame, hence the locals."""
        write, (at_x, at_y), (attributes, ink, paper) = self._parts.append, self._cursor, self._pen
        for y, column, text, style in _differences(top, before, after):
            x = left + column
            if y != at_y:
                write(f"\x1b[{y + 1};{x + 1}H")
            elif x != at_x:
                write(f"\x1b[{x + 1}G")
            new_attributes, new_ink, new_paper, _ = _codes.get(id(style)) or _codes.learn(style)
            if new_attributes != attributes:
                write(f"\x1b[0{new_attributes};{new_ink};{new_paper}m")
                attributes, ink = new_attributes, new_ink
            elif new_ink != ink and (attributes or not text.isspace()):
                write(f"\x1b[{new_ink}m" if new_paper == paper else f"\x1b[{new_ink};{new_paper}m")
                ink = new_ink
            elif new_paper != paper:
                write(f"\x1b[{new_paper}m")
            write(text)
            at_x, at_y, paper = x + (len(text) if text.isascii() else cached_cell_len(text)), y, new_paper
        self._cursor, self._pen = (at_x, at_y), (attributes, ink, paper)


def _differences(top: int, before: Lines, after: Lines) -> Iterator[tuple[int, int, str, Style]]:
    """The line, column, text and style of each run that changed, less the ends that did not."""
    for y, (old, new) in enumerate(zip(before, after, strict=True), top):
        if old is new:
            continue
        if len(old) != len(new):
            by_column = {run[0]: run for run in old}
            old = [by_column.get(run[0], _NO_RUN) for run in new]
        for held, run in zip(old, new, strict=True):
            if held is run:
                continue
            column, text, style = run
            held_column, held_text, held_style = held
            if held_style is style and held_column == column:
                if held_text == text:
                    continue
                trim = _changed_part if text.isascii() and held_text.isascii() else _changed_glyphs
                skipped, text = trim(held_text, text)
                column += skipped
            if text:
                yield y, column, text, style


def _changed_part(old: str, new: str) -> tuple[int, str]:
    """Where `new` starts to differ, and its text from there to the last difference."""
    start, end, shared = 0, len(new), len(old)
    if end <= shared:
        shared = end
        while end and old[end - 1] == new[end - 1]:
            end -= 1
    while start < shared and old[start] == new[start]:
        start += 1
    return start, new[start:end]


@lru_cache(maxsize=2048)
def _changed_glyphs(old: str, new: str) -> tuple[int, str]:
    """The same bars and lines come again and again. Text with wide characters is sent whole."""
    return _changed_part(old, new) if cell_len(old + new) == len(old + new) else (0, new)
