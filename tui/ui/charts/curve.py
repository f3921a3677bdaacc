"""Fine lines, drawn with braille dots: two across a cell and four down."""

from collections.abc import Iterator
from math import floor

Point = tuple[float, float]
"""In cells from the top left corner."""

_BITS = ((1, 2, 4, 64), (8, 16, 32, 128))


class Curve:
    def __init__(self, width: int, height: int) -> None:
        self._across = 2 * width
        self._down = 4 * height
        self._dots: dict[tuple[int, int], int] = {}

    def join(self, start: Point, end: Point) -> None:
        """`start` is to the left of `end`, or is the same point."""
        (x0, y0), (x1, y1) = (2 * start[0], 4 * start[1]), (2 * end[0], 4 * end[1])
        slope = (y1 - y0) / (x1 - x0) if x1 > x0 else 0.0
        for x in range(max(0, floor(x0)), min(self._across, floor(x1) + 1)):
            y = floor(y0 + slope * (x - floor(x0)))
            following = floor(y0 + slope * (x + 1 - floor(x0))) if x < floor(x1) else y
            low, high = (y, max(y, following - 1)) if following >= y else (following + 1, y)
            for dot in range(max(0, low), min(self._down, high + 1)):
                cell = (x // 2, dot // 4)
                self._dots[cell] = self._dots.get(cell, 0) | _BITS[x % 2][dot % 4]

    def cells(self, ascii_only: bool) -> Iterator[tuple[int, int, str]]:
        for (x, y), bits in self._dots.items():
            yield x, y, ("." if bits & 0b11100100 else "'") if ascii_only else chr(0x2800 + bits)
