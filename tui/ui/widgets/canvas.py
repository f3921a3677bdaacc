"""The base of everything that is drawn with the line API. For a titled pane, see `Pane`."""

from rich.segment import Segment
from textual.geometry import Region, Size
from textual.reactive import var
from textual.strip import Strip
from textual.widget import Widget

from tui.ui.look import Look
from tui.ui.on_desk import OnDesk
from tui.ui.patch import Patch, outside
from tui.ui.row import Row, Run


class Canvas(Widget, OnDesk):
    """A subclass gives `revision` and `rows`, and never calls `refresh`. CSS sets its size, but not a border."""

    DEFAULT_CSS = "Canvas { width: 1fr; height: 1fr; }"
    ALLOW_SELECT = False

    shown: var[object] = var(None, init=False)
    """The revision that is on the terminal. Setting another draws the rows again."""

    _lines: list[list[Run]]
    _lines_size: Size | None = None
    _seen_frame = -1
    _indent = 0
    """Cells to the left of the runs' column 0."""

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

    def repaint(self) -> None:
        """Checks the revision now. Needed only after a change that neither an action nor the hub made."""
        self.terminal.painter.hurry()

    def on_mount(self) -> None:
        self.terminal.surface.add(self)

    def on_unmount(self) -> None:
        self.terminal.surface.remove(self)

    def paint(self, patch: Patch | None, covers: list[Region]) -> None:
        """Brings the terminal up to date, apart from what lies under `covers`. With no `patch`, Textual does it."""
        if self._lines_size is None or not (region := self.region):
            return
        self._seen_frame = self.terminal.surface.frame
        if region.size != self._lines_size or (revision := self._whole_revision()) == self.shown:
            return
        before = self._lines
        self.shown = revision
        if patch is None or not self.screen.find_widget(self).clip.contains_region(region):
            self.refresh()
            return
        covers = [cover for cover in covers if cover.overlaps(region)]
        left = region.x + self._indent
        for y, (old, new) in enumerate(zip(before, self._lines, strict=True), region.y):
            if old != new:
                for cover in covers:
                    if cover.y <= y < cover.bottom:
                        old, new = (outside(runs, cover.x - left, cover.right - left) for runs in (old, new))
                patch.change(left, y, old, new)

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
        return Strip([Segment(text, style) for _, text, style in self._lines[y]], self._lines_size.width)

    def _whole_revision(self) -> object:
        return self.desk.version, self.revision()

    def _draw(self, width: int, height: int) -> list[list[Run]]:
        return self._filled(self.rows(width, height), width, height)

    def _filled(self, rows: list[Row], width: int, height: int) -> list[list[Run]]:
        """Exactly `height` lines of exactly `width` cells."""
        look = self.desk.look
        lines = [
            (row if row.width == width else Row(row.look, width, row.on).extend(row)).pad_to(width).runs
            for row in rows[:height]
        ]
        return lines + [Row(look, width).pad_to(width).runs] * (height - len(lines))
