"""The escape sequences that turn the rows on the terminal into new ones, sending only the runs that differ."""

from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style

from tui.ui.row import Run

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
        self._x = self._y = -1
        self._attributes: str | None = None
        self._ink = self._paper = ""

    @property
    def text(self) -> str:
        return "".join(self._parts) + "\x1b[0m" if self._parts else ""

    def change(self, left: int, y: int, old: list[Run], new: list[Run]) -> None:
        """`old` and `new` cover the same cells of line `y`, from column `left`."""
        write, held_at = self._parts.append, {run[0]: run for run in old}.get
        for column, text, style in new:
            held = held_at(column)
            if held is not None and held[2] is style:
                if held[1] == text:
                    continue
                column, text = _without_common_ends(column, held[1], text)
                if not text:
                    continue
            x = left + column
            if y != self._y:
                write(f"\x1b[{y + 1};{x + 1}H")
                self._y = y
            elif x != self._x:
                write(f"\x1b[{x + 1}G")
            attributes, ink, paper, _ = _codes.get(id(style)) or _codes.learn(style)
            if attributes != self._attributes:
                write(f"\x1b[0{attributes};{ink};{paper}m")
                self._attributes, self._ink = attributes, ink
            elif ink != self._ink and (attributes or not text.isspace()):
                write(f"\x1b[{ink}m" if paper == self._paper else f"\x1b[{ink};{paper}m")
                self._ink = ink
            elif paper != self._paper:
                write(f"\x1b[{paper}m")
            write(text)
            self._paper = paper
            self._x = x + (len(text) if text.isascii() else cell_len(text))


def _without_common_ends(column: int, old: str, new: str) -> tuple[int, str]:
    if not (both := old + new).isascii() and cell_len(both) != len(both):
        return column, new
    start, end, shared = 0, len(new), min(len(old), len(new))
    while start < shared and old[start] == new[start]:
        start += 1
    while start < end <= shared and old[end - 1] == new[end - 1]:
        end -= 1
    return column + start, new[start:end]
