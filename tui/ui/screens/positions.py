"""Positions, orders, fills, balances and activity: one table at a time, or all five on a big terminal."""

from typing import Any

from textual import events
from textual.app import ComposeResult
from textual.geometry import Region
from textual.widget import Widget

from tui.model.events import LinkChanged, PositionsUpdate
from tui.ui.account.bar import AccountBar
from tui.ui.screens.refitting import RefittingScreen
from tui.ui.tables.account_tables import TABLES, AccountTable
from tui.venues import VENUES

_LEAST_FOR_ALL = (140, 36)
_LEAST_POSITION_ROWS = 5


class PositionsScreen(RefittingScreen):
    REFITS_ON = (LinkChanged, PositionsUpdate)
    DEFAULT_CSS = "PositionsScreen > AccountBar, PositionsScreen > AccountTable { position: absolute; }"

    def __init__(self, name: str) -> None:
        super().__init__(name=name)
        self.venue: str | None = None
        """None for all of them together."""
        self.single = True
        self.tables: list[AccountTable[Any]] = [table(self.venues) for table in TABLES]
        self.current = self.tables[0]
        self._bar = AccountBar()
        self._enlarged = False

    def venues(self) -> list[str]:
        return [self.venue] if self.venue else list(VENUES)

    def body(self) -> ComposeResult:
        yield self._bar
        yield from self.tables

    def on_descendant_focus(self, event: events.DescendantFocus) -> None:
        if isinstance(self.focused, AccountTable):
            self.current = self.focused

    def fit_to(self, width: int, height: int) -> None:
        self.single = self._enlarged or width < _LEAST_FOR_ALL[0] or height < _LEAST_FOR_ALL[1]
        whole = Region(0, 1, width, max(1, height - 2))
        bar, room = whole.split_horizontal(min(self._bar.rows_wanted(width), whole.height // 3))
        places: dict[Widget, Region] = {self._bar: bar}
        places |= {self.current: room} if self.single else dict(zip(self.tables, self._tiles(room), strict=True))
        for widget in (self._bar, *self.tables):
            place = places.get(widget)
            if widget.display != bool(place):
                widget.display = bool(place)
            if place and place != widget.region:
                widget.set_class(place.x > 0, "divided")
                widget.styles.offset, widget.styles.width, widget.styles.height = place.offset, *place.size

    def show_venue(self, venue: str | None) -> None:
        self.venue = venue
        for table in self.tables:
            table.do_recentre()
        self.on_resize()

    def show_table(self, table: AccountTable[Any]) -> None:
        self.current = table
        self.on_resize()
        self.set_focus(table)

    def focus_next(self, selector: object = "*") -> Widget:
        """Reaches the tables that are out of sight too."""
        self.do_right()
        return self.current

    def focus_previous(self, selector: object = "*") -> Widget:
        self.do_left()
        return self.current

    def do_left(self) -> None:
        self.show_table(self.tables[self.tables.index(self.current) - 1])

    def do_right(self) -> None:
        self.show_table(self.tables[(self.tables.index(self.current) + 1) % len(self.tables)])

    do_next_table = do_right

    def do_next_account(self) -> None:
        self._step_venue(1)

    def do_previous_account(self) -> None:
        self._step_venue(-1)

    def do_enlarge_table(self) -> None:
        self._enlarged = not self._enlarged
        self.on_resize()

    def _step_venue(self, step: int) -> None:
        choices = [None, *VENUES]
        self.show_venue(choices[(choices.index(self.venue) + step) % len(choices)])

    def _tiles(self, room: Region) -> list[Region]:
        table = self.tables[0]
        items = table.items()
        wanted = len(items) + len(table.footings(items)) + 3
        # Rounded up, so that the other tables seldom move when a position opens or closes.
        positions, rest = room.split_horizontal(
            min(max(wanted + wanted % 2, _LEAST_POSITION_ROWS), room.height * 2 // 5)
        )
        left, right = rest.split_vertical(rest.width * 9 // 16)
        return [positions, *left.split_horizontal(rest.height * 5 // 9), *right.split_horizontal(rest.height * 5 // 9)]
