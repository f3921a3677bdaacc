"""Fits columns into a width. A column only ever grows, so that the table holds still."""

from collections.abc import Mapping, Sequence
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


class Grid(Generic[Item]):
    def __init__(self, columns: Sequence[Column[Item]]) -> None:
        self.columns = [column for column in columns if column.rank < DETAIL]
        self.placed: list[tuple[Column[Item], int, int]] = []
        """The columns that fit, each with where it starts and its width."""
        self._width = 0
        self._needs = {column: max(len(column.heading), column.least) for column in self.columns}

    def fit(self, lines: Sequence[Cells], width: int) -> None:
        self._measure(lines, width)
        ranked = sorted(self.columns, key=lambda column: column.rank)
        kept: list[Column[Item]] = []
        room = width - 1
        for column in ranked:
            cost = self._needs[column] + 1
            # Columns of the first ranks may stand one cell apart. The others are worth having only with two.
            if cost + (column.rank > 1) * len(kept) <= room:
                kept.append(column)
                room -= cost
            elif column.rank > 1:
                break
        self._place([column for column in self.columns if column in kept], room)
        self._width = width

    def headings(self, look: Look, sorted_by: Column[Item] | None = None, descending: bool = False) -> Row:
        row = Row(look, self._width)
        for column, start, width in self.placed:
            text, colour = column.heading, "muted"
            if column is sorted_by:
                arrow, colour = "▾" if descending else "▴", "accent"
                text = arrow + text if column.number else text + arrow
            row.pad_to(start + width - len(text) if column.number else start).add(text, colour)
        return row

    def row(self, look: Look, cells: Cells, start: Row | None = None) -> Row:
        """`start` already holds a cursor or a label."""
        row = start or Row(look, self._width)
        for column, left, width in self.placed:
            if (cell := cells.get(column.heading)) and row.used <= left:
                style = (look.dimmed if cell.dimmed else look).style(cell.colour, row.on)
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
                self._needs[column] = max([self._needs[column], *map(cell_len, texts)])
            else:
                self._needs[column] = max(self._needs[column], min(max(map(cell_len, texts), default=0), _WIDEST_TEXT))

    def _place(self, columns: list[Column[Item]], spare: int) -> None:
        has_prose = any(column.prose for column in columns)
        gaps = max(1, len(columns) - 1)
        extra = min(spare // gaps, 1 if has_prose else _WIDEST_GAP - 1)
        spare -= extra * gaps
        self.placed, start = [], 1
        for column in columns:
            width = self._needs[column]
            if column.prose:
                width, spare = width + spare, 0
            self.placed.append((column, start, width))
            start += width + 1 + extra
