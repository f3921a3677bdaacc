"""What the candle chart is asked to show, and how its height is shared out."""

from typing import NamedTuple

from tui.model.market import Market
from tui.ui.charts.candle_lines import Indicator
from tui.ui.charts.candle_view import Window
from tui.ui.charts.own_marks import OwnMarks
from tui.ui.charts.sheet import Sheet
from tui.ui.look import Look

_LEAST_FOR_TIMES, _LEAST_FOR_VOLUME = 4, 8
_MOST_VOLUME_LINES = 8


class Scene(NamedTuple):
    """All that the settled part of the chart depends on."""

    look: Look
    market: Market
    width: int
    height: int
    window: Window
    settled_version: int
    indicators: tuple[Indicator, ...]
    marks: OwnMarks
    edge_note: str
    """Shown in the room before the oldest candle."""

    @property
    def volume_lines(self) -> int:
        return min(self.height // 7, _MOST_VOLUME_LINES) if self.height >= _LEAST_FOR_VOLUME else 0

    @property
    def time_line(self) -> int:
        return self.height - (self.height >= _LEAST_FOR_TIMES)

    @property
    def label_width(self) -> int:
        return self.width - self.window.width - 2

    def sheet(self) -> Sheet:
        return Sheet(self.look, self.width, self.height)
