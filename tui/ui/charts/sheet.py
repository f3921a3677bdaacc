"""Cells placed by column and line, and turned into a pane's rows."""

from rich.style import Style

from tui.ui.look import Look
from tui.ui.row import Row

Cell = tuple[str, Style]


class Sheet:
    """Every glyph must be one cell wide. Whatever falls outside is dropped."""

    def __init__(self, look: Look, width: int, height: int) -> None:
        self.look = look
        self.width = width
        self.height = height
        self.lines: list[dict[int, Cell]] = [{} for _ in range(height)]

    def put(self, x: int, y: int, glyph: str, style: Style) -> None:
        if 0 <= x < self.width and 0 <= y < self.height:
            self.lines[y][x] = (glyph, style)

    def write(self, x: int, y: int, text: str, style: Style) -> None:
        for column, glyph in enumerate(text, x):
            self.put(column, y, glyph, style)

    def put_behind(self, x: int, y: int, glyph: str, style: Style) -> None:
        if 0 <= x < self.width and 0 <= y < self.height:
            self.lines[y].setdefault(x, (glyph, style))

    def rule(self, y: int, end: int, glyph: str, style: Style) -> None:
        """A line from the left edge, behind what is already there."""
        if 0 <= y < self.height:
            self.lines[y] = dict.fromkeys(range(min(end, self.width)), (glyph, style)) | self.lines[y]

    def rows(self) -> list[Row]:
        return [self.row(line) for line in self.lines]

    def row(self, cells: dict[int, Cell]) -> Row:
        """Blanks join the run before them where that looks the same, as each run has a cost in every frame."""
        row, blank = Row(self.look, self.width), self.look.style()
        text, pen, end = "", blank, 0
        for x in sorted(cells):
            glyph, style = cells[x]
            if x > end:
                if pen.reverse or pen.bgcolor != blank.bgcolor:
                    row.add(text, pen)
                    text, pen = "", blank
                text += " " * (x - end)
            if style is not pen:
                row.add(text, pen)
                text, pen = "", style
            text, end = text + glyph, x + 1
        return row.add(text, pen)


class Stack:
    """Settled sheets, with moving ones laid between and over them. Only a row in which those differ is built again."""

    def __init__(self, back: Sheet, front: Sheet) -> None:
        self._back = back
        self._front = front
        self._built: dict[int, tuple[dict[int, Cell], dict[int, Cell], Row]] = {}

    def clear_around(self, over: Sheet, y: int) -> None:
        """Blanks what is left of any label that `over` partly covers."""
        if y < over.height and (covered := over.lines[y]):
            for x, step in ((min(covered) - 1, -1), (max(covered) + 1, 1)):
                while x in self._back.lines[y] and x - step in self._back.lines[y]:
                    over.put(x, y, " ", over.look.style())
                    x += step

    def rows(self, between: Sheet, over: Sheet) -> list[Row]:
        rows = []
        for y, (middle, top) in enumerate(zip(between.lines, over.lines, strict=True)):
            built = self._built.get(y)
            if built is None or built[0] != middle or built[1] != top:
                cells = self._back.lines[y] | middle | self._front.lines[y] | top
                built = self._built[y] = (middle, top, over.row(cells))
            rows.append(built[2])
        return rows
