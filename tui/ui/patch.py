"""The escape sequences that turn the rows on the terminal into new ones, sending only the runs that differ."""

from functools import lru_cache

from rich.cells import cell_len
from rich.style import Style

from tui.ui.row import Run

_ATTRIBUTES = (("bold", "1"), ("dim", "2"), ("italic", "3"), ("underline", "4"), ("reverse", "7"), ("strike", "9"))


@lru_cache(maxsize=4096)
def _codes(style: Style) -> tuple[str, str, str]:
    """Attributes, foreground and background. `Look` has already fitted the colours to the terminal."""
    return (
        "".join(f";{code}" for name, code in _ATTRIBUTES if getattr(style, name)),
        ";".join(style.color.get_ansi_codes()) if style.color else "39",
        ";".join(style.bgcolor.get_ansi_codes(foreground=False)) if style.bgcolor else "49",
    )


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
        before = {run[0]: run for run in old}
        for column, text, style in new:
            held = before.get(column)
            if held is not None and held[2] is style:
                if held[1] == text:
                    continue
                column, text = _without_common_ends(column, held[1], text)
            if text:
                self._write(left + column, y, text, style)

    def _write(self, x: int, y: int, text: str, style: Style) -> None:
        parts = self._parts
        if y != self._y:
            parts.append(f"\x1b[{y + 1};{x + 1}H")
        elif x != self._x:
            parts.append(f"\x1b[{x + 1}G")
        attributes, ink, paper = _codes(style)
        if attributes != self._attributes:
            parts.append(f"\x1b[0{attributes};{ink};{paper}m")
            self._attributes, self._ink, self._paper = attributes, ink, paper
        else:
            if ink != self._ink and (attributes or not text.isspace()):
                parts.append(f"\x1b[{ink}m")
                self._ink = ink
            if paper != self._paper:
                parts.append(f"\x1b[{paper}m")
                self._paper = paper
        parts.append(text)
        self._x, self._y = x + _width(text), y


def _width(text: str) -> int:
    return len(text) if text.isascii() else cell_len(text)


def _without_common_ends(column: int, old: str, new: str) -> tuple[int, str]:
    if _width(old) != len(old) or _width(new) != len(new):
        return column, new
    start, end, shared = 0, len(new), min(len(old), len(new))
    while start < shared and old[start] == new[start]:
        start += 1
    while start < end <= shared and old[end - 1] == new[end - 1]:
        end -= 1
    return column + start, new[start:end]
