"""The base of everything that is drawn with the line API. For a titled pane, see `Pane`."""

from typing import Any

from rich.segment import Segment
from textual.errors import NoWidget
from textual.geometry import Region, Size
from textual.reactive import var
from textual.screen import Screen
from textual.strip import Strip
from textual.widget import Widget

from tui.ui.look import Look
from tui.ui.on_desk import OnDesk
from tui.ui.patch import Lines, Patch, outside
from tui.ui.row import Row, Run


class Canvas(Widget, OnDesk):
    """A subclass gives `revision` and `rows`, and never calls `refresh`. CSS sets its size, but not a border."""

    DEFAULT_CSS = "Canvas { width: 1fr; height: 1fr; }"
    ALLOW_SELECT = False

    shown: var[object] = var(None, init=False)
    """The revision that is on the terminal. Setting another draws the rows again."""

    _lines: Lines
    _lines_size: Size | None = None
    _seen_frame = -1
    _margin: tuple[Run, ...] = ()
    """What stands to the left of every line, in the columns before 0."""

    def revision(self) -> object:
        """A cheap value that differs whenever `rows` would: a tuple of store versions and view state.

        The size and everything on the desk (market, interval, look, frozen) are already counted.
        Add `int(self.desk.now())` for rows that show an age.
        """
        raise NotImplementedError

    def rows(self, width: int, height: int) -> list[Row]:
        """Top first, each `Row(self.look, width)`. Both sizes are at least 1. Missing rows are left blank."""
        raise NotImplementedError

    @property
    def look(self) -> Look:
        return self.desk.look

    @property
    def drawn_size(self) -> Size:
        """As `size`, which Textual works out afresh each time."""
        return self._lines_size or self.size

    def repaint(self) -> None:
        """Checks the revision now. Needed only after a change that neither an action nor the hub made."""
        self.terminal.painter.hurry()

    def on_mount(self) -> None:
        self.terminal.surface.add(self)

    def on_unmount(self) -> None:
        self.terminal.surface.remove(self)

    def paint(self, screen: Screen[Any], patch: Patch | None, covers: list[Region]) -> None:
        """Brings the terminal up to date, apart from what lies under `covers`. With no `patch`, Textual does it."""
        try:
            place = screen.find_widget(self)
        except NoWidget:
            return
        if self._lines_size is None or not (region := place.region):
            return
        self._seen_frame = self.terminal.surface.frame
        if region.size != self._lines_size or (revision := self._whole_revision()) == self.shown:
            return
        before, margin = self._lines, self._margin
        self.shown = revision
        if patch is None or not place.clip.contains_region(region):
            self.refresh()
            return
        left, after = region.x + len(self._margin), self._lines
        if margin != self._margin:
            before, after = [[] for _ in after], [[*self._margin, *runs] for runs in after]
        for cover in covers:
            if cover.overlaps(region):
                hidden = cover.translate((-left, -region.y))
                before, after = _uncovered(before, hidden), _uncovered(after, hidden)
        patch.change(left, region.y, before, after)

    def watch_shown(self) -> None:
        if self._lines_size:
            self._lines = self._draw(*self._lines_size)

    def render_lines(self, crop: Region) -> list[Strip]:
        """Textual asks after a resize or a change of screen. A canvas that missed frames while hidden catches up."""
        size, frame = self.size, self.terminal.surface.frame
        if size != self._lines_size or self._seen_frame != frame:
            self._lines_size, self._seen_frame = size, frame
            self.set_reactive(Canvas.shown, self._whole_revision())
            self._lines = self._draw(*size) if size else []
        return [self.render_line(y).crop(crop.x, crop.right) for y in crop.line_range]

    def render_line(self, y: int) -> Strip:
        if self._lines_size is None or y >= len(self._lines):
            return Strip.blank(self.size.width, self.look.style())
        runs = (*self._margin, *self._lines[y])
        return Strip([Segment(text, style) for _, text, style in runs], self._lines_size.width)

    def _whole_revision(self) -> object:
        return self.desk.version, self.revision()

    def _draw(self, width: int, height: int) -> Lines:
        return self._filled(self.rows(width, height), width, height)

    def _filled(self, rows: list[Row], width: int, height: int) -> Lines:
        """Exactly `height` lines of exactly `width` cells."""
        look = self.desk.look
        lines = [
            row.runs if row.used == row.width == width else _refitted(row, width).pad_to(width).runs
            for row in rows[:height]
        ]
        return lines + [Row(look, width).pad_to(width).runs] * (height - len(lines)) if len(lines) < height else lines


def _refitted(row: Row, width: int) -> Row:
    return row if row.width == width else Row(row.look, width, row.on).extend(row)


def _uncovered(lines: Lines, cover: Region) -> Lines:
    return [outside(runs, cover.x, cover.right) if y in cover.line_range else runs for y, runs in enumerate(lines)]
