"""Fits columns into a width. A column only ever grows, so that the table holds still."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Generic

from rich.cells import cell_len

from tui.ui.look import Look
from tui.ui.row import Row
from tui.ui.tables.columns import DETAIL, Cell, Column, Item

Cells = Mapping[str, Cell]
"""By heading."""

_WIDEST_TEXT = 28
_LEAST_PROSE = 12
_WIDEST_GAP = 4
_USUAL_TAIL = 4
_LAST_RANK_BEFORE_POINTS = 2
_WHOLE_PART = re.compile(r"\D*[\d,]*")


@lru_cache(maxsize=2048)
def _around_point(text: str) -> tuple[int, int]:
    """The cells up to the end of the whole part, and the rest: decimals and any unit."""
    whole = match.end() if (match := _WHOLE_PART.match(text)) else 0
    return whole, cell_len(text) - whole


class Grid(Generic[Item]):
    def __init__(self, columns: Sequence[Column[Item]]) -> None:
        self.columns = [column for column in columns if column.rank < DETAIL]
        self.placed: list[tuple[Column[Item], int, int]] = []
        """The columns that fit, each with where it starts and its width."""
        self._width = 0
        self._sides = {column: (0, 0) for column in self.columns if column.number}
        """The most cells seen before the point, and from the point on."""
        self._tails: dict[Column[Item], int] = {}
        """For the columns that are lined up: the cells from the point on."""
        self._needs = {column: max(len(column.heading), column.least) for column in self.columns}

    def fit(self, lines: Sequence[Cells], width: int) -> None:
        """Decimal points line up, unless that would cost one of the first columns."""
        self._measure(lines, width)
        ranked = sorted(self.columns, key=lambda column: column.rank)
        kept: list[Column[Item]] = []
        room, self._tails = width - 1, {}
        for column in ranked:
            if column.rank > _LAST_RANK_BEFORE_POINTS:
                room = self._line_up(kept, room)
            cost = self._needs[column] + 1
            extra = self._cost_of_lining_up(column) if column.rank > _LAST_RANK_BEFORE_POINTS else 0
            # Columns of the first ranks may stand one cell apart. The others are worth having only with two.
            if cost + extra + (column.rank > 1) * len(kept) <= room:
                kept.append(column)
                room -= cost
            elif column.rank > 1:
                break
        room = self._line_up(kept, room)
        self._place([column for column in self.columns if column in kept], room)
        self._width = width

    def headings(self, look: Look, sorted_by: Column[Item] | None = None, descending: bool = False) -> Row:
        row = Row(look, self._width)
        for column, start, width in self.placed:
            text, colour = column.heading, "muted"
            if column is sorted_by:
                arrow, colour = "▾" if descending else "▴", "accent"
                text = arrow + text if column.number else text + arrow
            # A few long fractions must not draw the heading away from the other numbers.
            end = max(len(text), width - max(0, self._tails.get(column, 0) - _USUAL_TAIL))
            row.pad_to(start + min(end, width) - len(text) if column.number else start).add(text, colour)
        return row

    def row(self, look: Look, cells: Cells, start: Row | None = None) -> Row:
        """`start` already holds a cursor or a label."""
        row = start or Row(look, self._width)
        for column, left, width in self.placed:
            if (cell := cells.get(column.heading)) and row.used <= left:
                style = (look.dimmed if cell.dimmed else look).style(cell.colour, row.on)
                if tail := self._tails.get(column):
                    width -= max(0, tail - _around_point(cell.text)[1])
                (row.pad_to(left).right if column.number else row.pad_to(left).left)(cell.text, width, style)
        return row

    def column_at(self, x: int) -> Column[Item] | None:
        return next((column for column, start, width in self.placed if start - 1 <= x <= start + width), None)

    def _measure(self, lines: Sequence[Cells], width: int) -> None:
        for column in self.columns:
            texts = [line[column.heading].text for line in lines if column.heading in line]
            if column.prose:
                self._needs[column] = min(max(column.least, _LEAST_PROSE), width // 2)
            elif column.number:
                heads, tails = zip(self._sides[column], *map(_around_point, texts), strict=True)
                self._sides[column] = max(heads), max(tails)
                self._needs[column] = max([self._needs[column], *map(cell_len, texts)])
            else:
                self._needs[column] = max(self._needs[column], min(max(map(cell_len, texts), default=0), _WIDEST_TEXT))

    def _cost_of_lining_up(self, column: Column[Item]) -> int:
        return max(0, sum(self._sides[column]) - self._needs[column]) if column.number else 0

    def _line_up(self, columns: list[Column[Item]], room: int) -> int:
        """Returns the room that is left."""
        for column in columns:
            if column.number and column not in self._tails and (cost := self._cost_of_lining_up(column)) <= room:
                self._tails[column] = self._sides[column][1]
                room -= cost
        return room

    def _place(self, columns: list[Column[Item]], spare: int) -> None:
        has_prose = any(column.prose for column in columns)
        gaps = max(1, len(columns) - 1)
        extra = min(spare // gaps, 1 if has_prose else _WIDEST_GAP - 1)
        spare -= extra * gaps
        self.placed, start = [], 1
        for column in columns:
            width = self._needs[column] + (self._cost_of_lining_up(column) if column in self._tails else 0)
            if column.prose:
                width, spare = width + spare, 0
            self.placed.append((column, start, width))
            start += width + 1 + extra
