"""One line of a pane, built left to right from runs of styled text."""

from functools import lru_cache
from typing import Self

from rich.cells import cell_len, chop_cells, set_cell_size
from rich.style import Style

from tui.model.text import printable
from tui.ui.glyphs import LEFT_EIGHTHS, to_ascii
from tui.ui.look import Look

Ink = str | Style
"""A colour (see `Look`), drawn on the row's own background, or a whole style from `look.style`."""

Run = tuple[int, str, Style]
"""The column where it starts, its text and its style."""


@lru_cache(maxsize=4096)
def _measured(text: str, ascii_only: bool) -> tuple[str, int]:
    text = printable(text)
    if ascii_only:
        text = to_ascii(text)
    return text, cell_len(text)


def wrap(text: str, width: int) -> list[str]:
    """Lines of at most `width` cells. A line break in `text` starts a new line."""
    width = max(2, width)
    lines = []
    for paragraph in text.split("\n"):
        lines.append("")
        for word in printable(paragraph).split():
            for piece in chop_cells(word, width):
                if lines[-1] and cell_len(lines[-1]) + 1 + cell_len(piece) > width:
                    lines.append("")
                lines[-1] += f" {piece}" if lines[-1] else piece
    return lines


class Row:
    """Any text is safe to add: it is never markup or an escape, and what does not fit ends in an ellipsis.

    Each method returns the row, so calls can be chained. A pane may keep a row and return it again.
    """

    __slots__ = ("look", "on", "runs", "used", "width")

    def __init__(self, look: Look, width: int, on: str = "background") -> None:
        self.look = look
        self.width = width
        self.on = on
        self.runs: list[Run] = []
        self.used = 0

    @property
    def room(self) -> int:
        return self.width - self.used

    @property
    def text(self) -> str:
        return "".join(text for _, text, _ in self.runs)

    def add(self, text: str, ink: Ink = "text") -> Self:
        if text.isascii() and text.isprintable():
            cells = len(text)
        else:
            text, cells = _measured(text, self.look.ascii_only)
        if cells > (room := self.width - self.used):
            text, cells = self._clipped(text, room), room
        if cells > 0:
            self.runs.append((self.used, text, self.look.plain[ink, self.on] if isinstance(ink, str) else ink))
            self.used += cells
        return self

    def left(self, text: str, width: int, ink: Ink = "text") -> Self:
        """In a column of `width` cells."""
        text, spare = self._fitted(text, width)
        return self.add(text + " " * spare, ink)

    def right(self, text: str, width: int, ink: Ink = "text") -> Self:
        text, spare = self._fitted(text, width)
        return self.add(" " * spare + text, ink)

    def centre(self, text: str, width: int, ink: Ink = "text") -> Self:
        text, spare = self._fitted(text, width)
        return self.add(" " * (spare // 2) + text + " " * (spare - spare // 2), ink)

    def gap(self, cells: int = 1) -> Self:
        if cells > (room := self.width - self.used):
            cells = room
        if cells > 0:
            self.runs.append((self.used, " " * cells, self.look.plain["text", self.on]))
            self.used += cells
        return self

    def pad_to(self, column: int) -> Self:
        return self.gap(column - self.used)

    def extend(self, other: "Row") -> Self:
        """Appends what has been added to `other`."""
        if other.used <= self.room:
            start = self.used
            self.runs += [(start + column, text, style) for column, text, style in other.runs]
            self.used += other.used
        else:
            for _, text, style in other.runs:
                self.add(text, style)
        return self

    def bar(self, share: float, width: int, colour: str, *, leftward: bool = False) -> Self:
        """A bar over `share` (0 to 1) of `width` cells, to an eighth of a cell. Any share above zero shows."""
        width = min(width, self.room)
        if width <= 0 or share <= 0:
            return self.gap(width)
        eighths = max(1, round(min(share, 1.0) * width * 8))
        whole, part = divmod(eighths, 8)
        if not leftward:
            return self.left("█" * whole + LEFT_EIGHTHS[part].strip(), width, colour)
        if self.look.ascii_only or not part:
            return self.right(LEFT_EIGHTHS[part].strip() + "█" * whole, width, colour)
        # Unicode has no eighths that grow from the right, so the empty part is drawn in reverse video.
        tip = self.look.style(colour, self.on, reverse=True)
        return self.gap(width - whole - 1).add(LEFT_EIGHTHS[8 - part], tip).add("█" * whole, colour)

    def shaded(self, text: str, share: float, colour: str, bar: str, *, leftward: bool = False) -> Self:
        """`text`, already padded, over a bar of whole cells. Without tints the bar is an underline."""
        look = self.look
        cells = min(len(text), max(1, round(share * len(text)))) if share > 0 else 0
        over = look.style(colour, bar) if look.tints else look.style(colour, self.on, underline=True)
        if leftward:
            return self.add(text[: len(text) - cells], colour).add(text[len(text) - cells :], over)
        return self.add(text[:cells], over).add(text[cells:], colour)

    def _fitted(self, text: str, width: int) -> tuple[str, int]:
        cells = len(text)
        if not text.isascii():
            text, cells = _measured(text, self.look.ascii_only)
        return (text, width - cells) if cells <= width else (self._clipped(text, width), 0)

    def _clipped(self, text: str, width: int) -> str:
        if width <= 0:
            return ""
        if cell_len(text.rstrip()) <= width:
            return set_cell_size(text, width)
        return set_cell_size(text, width - 1) + self.look.glyph("…", "~")


@lru_cache(maxsize=32)
def note_rows(look: Look, text: str, width: int) -> list[Row]:
    """Quiet prose with a margin. The list is shared, so it must not be changed."""
    return [Row(look, width).gap().add(line, "muted") for line in wrap(text, width - 2)]
