"""The pane behind every table: cursor, sorting, filter, details and saving. Only the rows in view are formatted."""

from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Generic, NamedTuple

from textual import events

from tui.ui.row import Row
from tui.ui.tables.columns import Column, Item
from tui.ui.tables.grid import Cells, Grid
from tui.ui.tables.listing import Listing
from tui.ui.widgets.pane import Pane


class Footing(NamedTuple):
    """A line under the rows: a label, then any totals under their columns."""

    label: str
    cells: Cells
    colour: str = "text"


class TablePane(Pane, Generic[Item]):
    """A subclass gives `make_columns`, `source`, `items`, `identify` and, if it can be empty, `nothing`."""

    def __init__(self, id: str | None = None) -> None:
        super().__init__(id=id)
        self._listing: Listing[Item] = Listing(self.identify)
        self._loaded: object = None
        self._grid: tuple[object, Grid[Item]] = (None, Grid(()))
        self._in_view = range(0)

    def make_columns(self) -> list[Column[Item]]:
        raise NotImplementedError

    def source(self) -> object:
        """A cheap value that differs whenever `items` would."""
        raise NotImplementedError

    def items(self) -> Sequence[Item]:
        """In their natural order."""
        raise NotImplementedError

    def identify(self, item: Item) -> Hashable:
        raise NotImplementedError

    def nothing(self) -> str:
        """Why there are no rows, and what to do."""
        return "Nothing to show."

    def is_current(self, item: Item) -> bool:
        """A row that is not is dimmed."""
        return True

    def market_of(self, item: Item) -> str | None:
        """Where Enter goes. Without a market it shows the details."""
        return None

    def footings(self, items: Sequence[Item]) -> list[Footing]:
        return []

    def left_out(self) -> tuple[str, ...]:
        """Headings of the columns that would say nothing just now."""
        return ()

    def shows_cursor(self) -> bool:
        return self.has_focus

    @cached_property
    def columns(self) -> list[Column[Item]]:
        return self.make_columns()

    @property
    def listing(self) -> Listing[Item]:
        listing = self._listing
        state = (self.desk.version, self.source(), listing.sorted_by, listing.descending, listing.filter)
        if state != self._loaded:
            self._loaded = state
            listing.load(self.items(), self.columns)
        return listing

    @property
    def dropped(self) -> list[Column[Item]]:
        """The columns that there was no room for."""
        placed = [column for column, _, _ in self._grid[1].placed]
        return [column for column in self._grid[1].columns if column not in placed]

    def revision(self) -> object:
        return self.listing.cursor, self._loaded, self.shows_cursor()

    def subtitle(self, row: Row) -> None:
        listing = self.listing
        count = len(listing.items)
        if listing.filter:
            row.add(f"{count:,} of {listing.unfiltered:,} with ", "muted").add(listing.filter, "accent").gap(2)
        if 0 < len(self._in_view) < count:
            row.add(f"{self._in_view.start + 1:,}-{self._in_view.stop:,} of {count:,}", "muted").gap(2)
        if listing.sorted_by or listing.descending:
            order = f"by {listing.sorted_by.heading}" if listing.sorted_by else "reversed"
            row.add(order, "muted").gap(2)

    def empty(self) -> str | None:
        if (listing := self.listing).items:
            return None
        if listing.unfiltered:
            return f"No row matches the filter. Press {self.terminal.keymap.label('cancel')} to clear it."
        return self.nothing()

    def rows(self, width: int, height: int) -> list[Row]:
        listing, desk, look = self.listing, self.desk, self.desk.look
        if self._grid[0] != (shape := (width, self.left_out())):
            self._grid = shape, Grid([column for column in self.columns if column.heading not in shape[1]])
        grid = self._grid[1]
        footings = self._footings_within(height // 3 + 1 if height > 3 else 0)
        self._in_view = listing.in_view(height - 1 - len(footings))
        items = [listing.items[index] for index in self._in_view]
        lines = [{column.heading: column.cell(item, desk) for column in grid.columns} for item in items]
        grid.fit([*lines, *(footing.cells for footing in footings)], width)
        rows = [grid.headings(look, listing.sorted_by, listing.descending)]
        for index, item, cells in zip(self._in_view, items, lines, strict=True):
            start = Row(look, width)
            if index == listing.cursor and self.shows_cursor():
                start = Row(look, width, "selection").add("▸", "accent")
            rows.append(grid.row(look if self.is_current(item) else look.dimmed, cells, start))
        for label, totals, colour in footings:
            start = Row(look, width).gap().add(label, look.style(colour, bold=bool(totals)))
            rows.append(grid.row(look, totals, start))
        return rows

    def table(self) -> tuple[list[str], list[list[object]]]:
        rows: list[list[object]] = [[column.saved(item) for column in self.columns] for item in self.listing.items]
        return [column.heading for column in self.columns], rows

    def do_up(self) -> None:
        self._move(-1)

    def do_down(self) -> None:
        self._move(1)

    def do_page_up(self) -> None:
        self._move(-max(1, len(self._in_view)))

    def do_page_down(self) -> None:
        self._move(max(1, len(self._in_view)))

    def do_recentre(self) -> None:
        self.listing.release()

    def do_cancel(self) -> None:
        self._listing.filter = ""

    def do_sort_table(self) -> None:
        """Through the columns on screen, and then back to the natural order."""
        choices = [None, *(column for column, _, _ in self._grid[1].placed)]
        held = self._listing.sorted_by
        self._sort(choices[(choices.index(held) + 1) % len(choices)] if held in choices else None)

    def do_reverse_table(self) -> None:
        self._listing.descending = not self._listing.descending

    def do_filter_table(self) -> None:
        from tui.ui.dialogs.prompt import Prompt

        def accept(text: str) -> None:
            self._listing.filter = text
            self._listing.release()

        question = "Show only the rows that have all these words. Leave it empty for every row."
        self.app.push_screen(Prompt(f"Filter {self.TITLE.lower()}", question, accept, self._listing.filter))

    def do_row_details(self) -> None:
        from tui.ui.dialogs.row_details import RowDetails

        if (item := self.listing.selected) is not None:
            self.app.push_screen(RowDetails(self, item))

    def do_select(self) -> None:
        if (item := self.listing.selected) is not None and (key := self.market_of(item)):
            self.desk.show(key)
            self.terminal.perform("show_overview")
        else:
            self.do_row_details()

    def on_click(self, event: events.Click) -> None:
        x, y = self.body_offset(event)
        if y == 0 and (column := self._grid[1].column_at(x)):
            self.do_reverse_table() if column is self._listing.sorted_by else self._sort(column)
        elif 0 < y <= len(self._in_view):
            self.listing.move_to(self._in_view[y - 1])
            if event.chain > 1:
                self.do_select()
        self.repaint()

    def _move(self, step: int) -> None:
        self.listing.move_to(self.listing.cursor + step)

    def _sort(self, column: Column[Item] | None) -> None:
        self._listing.sorted_by, self._listing.descending = column, bool(column and column.number)
        self._listing.release()

    def _footings_within(self, room: int) -> list[Footing]:
        footings = self.footings(self.listing.items)
        if len(footings) <= room:
            return footings
        # A total is never shown without the notes that qualify it.
        notes = [footing for footing in footings if not footing.cells]
        kept = footings[: max(0, room - len(notes) - 1)]
        rest = Footing(f"{len(footings) - len(notes) - len(kept)} more totals need a taller pane", {}, "muted")
        return [*kept, rest, *notes] if kept else []
