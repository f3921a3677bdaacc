"""Short messages in a corner of the screen. Raise one with `app.notify(text)`: it is always plain text."""

from dataclasses import dataclass

from textual.geometry import Region

from tui.ui.row import Row, wrap
from tui.ui.widgets.canvas import Canvas

MOST_NOTICES = 4
COLOURS = {"information": "accent", "warning": "warning", "error": "error"}
_WIDEST = 64
_MARGIN = 4


@dataclass(frozen=True, eq=False)
class Notice:
    text: str
    colour: str


class Notices(Canvas):
    DEFAULT_CSS = "Notices { layer: notices; position: absolute; display: none; }"

    _place: Region | None = None

    def fit(self) -> bool:
        """Takes the room that the current notices need. False if there are none."""
        place = None
        if notices := self.terminal.notices:
            across, down = self.screen.size
            width = min(across, _WIDEST, max(len(notice.text) for notice in notices) + _MARGIN)
            height = min(len(self._wrapped(width)), max(1, down - 2))
            place = Region(max(0, across - width - 1), max(0, down - height - 1), width, height)
        if place != self._place:
            self._place, self.display = place, place is not None
            if place:
                self.styles.offset, self.styles.width, self.styles.height = place.offset, place.width, place.height
        return place is not None

    def revision(self) -> object:
        return tuple(self.terminal.notices)

    def rows(self, width: int, height: int) -> list[Row]:
        look = self.look
        return [
            Row(look, width, "selection").add("▌ ", colour).add(line) for line, colour in self._wrapped(width)[-height:]
        ]

    def on_click(self) -> None:
        self.terminal.clear_notifications()

    def _wrapped(self, width: int) -> list[tuple[str, str]]:
        notices = self.terminal.notices
        return [(line, notice.colour) for notice in notices for line in wrap(notice.text, width - _MARGIN)]
