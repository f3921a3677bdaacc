"""The line that marks every screen as a replay: its state, and where in the recording it is."""

from itertools import groupby

from textual import events

from tui.recording.player import Player
from tui.ui import formats
from tui.ui.replaying import halt_of, player_of
from tui.ui.row import Row
from tui.ui.widgets.canvas import Canvas

_STATE_CELLS = len("■ cut off ")
_LEAST_FOR_DATE = 70
_LEAST_TRACK = 8

Cell = tuple[str, str]
"""A character and its colour."""


class Timeline(Canvas):
    DEFAULT_CSS = "Timeline { height: 1; dock: bottom; margin-bottom: 1; }"

    def __init__(self) -> None:
        super().__init__()
        self._track = range(0)

    @property
    def _player(self) -> Player:
        return player_of(self.desk)

    def revision(self) -> object:
        player = self._player
        head = self._column(self._position, len(self._track))
        return head, halt_of(player), player.speed, self._right_label(), player.survey.done

    def rows(self, width: int, height: int) -> list[Row]:
        player, look = self._player, self.look
        row = Row(look, width, "panel").add(" REPLAY ", look.style("accent", bold=True, reverse=True)).gap()
        if halt := halt_of(player):
            row.left(f"■ {halt}", _STATE_CELLS, "error" if halt == "cut off" else "warning")
        else:
            row.left("▶ playing", _STATE_CELLS, "text")
        row.left(f"{player.speed:g}x", 6, "muted" if player.speed == 1 else "accent")
        pattern = "%Y-%m-%d %H:%M:%S" if width >= _LEAST_FOR_DATE else "%H:%M:%S"
        left, right = formats.clock(player.survey.start, look.zone, pattern), self._right_label()
        cells = row.room - len(left) - len(right) - 3
        if cells < _LEAST_TRACK:
            self._track = range(0)
            return [row.pad_to(width)]
        row.add(left, "muted").gap()
        self._track = range(row.used, row.used + cells)
        for colour, run in groupby(self._cells(cells), key=lambda cell: cell[1]):
            row.add("".join(glyph for glyph, _ in run), colour)
        return [row.gap().add(right, "muted").pad_to(width)]

    def on_click(self, event: events.Click) -> None:
        if event.x in self._track:
            survey = self._player.survey
            share = (event.x - self._track.start) / (len(self._track) - 1)
            self._player.seek(survey.start + share * (survey.end - survey.start))

    @property
    def _position(self) -> float:
        player = self._player
        return player.now() if player.target is None else player.target

    def _right_label(self) -> str:
        survey = self._player.survey
        return formats.clock(survey.end, self.look.zone) if survey.done else f"reading {survey.progress:4.0%}"

    def _column(self, moment: float, cells: int) -> int:
        survey = self._player.survey
        share = (moment - survey.start) / (survey.end - survey.start) if survey.end > survey.start else 1.0
        return round(min(max(share, 0.0), 1.0) * (cells - 1))

    def _cells(self, count: int) -> list[Cell]:
        survey, head = self._player.survey, self._column(self._position, count)
        cells = [("━", "accent")] * head + [("─", "muted")] * (count - head)
        for begin, end in survey.outages:
            for column in range(self._column(begin, count), self._column(end, count) + 1):
                cells[column] = ("×", "stale")
        for moment, _ in survey.fills:
            cells[self._column(moment, count)] = ("◆", "mine")
        cells[head] = (self.look.glyph("●", "O"), "text")
        return cells
