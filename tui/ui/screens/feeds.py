"""Every connection and how well it is doing, with the selected one in full."""

from textual.app import ComposeResult

from tui.model.events import Source
from tui.model.market import venue_of
from tui.ui import formats, trust
from tui.ui.account.states import account_advice
from tui.ui.actions.recording import is_replay
from tui.ui.row import Row, wrap
from tui.ui.screens.base import DeskScreen
from tui.ui.tables.feed_tables import SOURCES, LinksTable, MarketsTable, link_badge, pause_left
from tui.ui.widgets.pane import Pane

_FIGURES = ("round trip", "lag", "clock", "msg/s", "gaps", "resyncs", "malformed", "budget", "reconnects")
_LEAST_FOR_MARKETS = 20
_LEAST_FOR_ALL_VENUES = 32


class LinkPane(Pane, can_focus=False):
    TITLE = "Selected"

    def __init__(self, links: LinksTable) -> None:
        super().__init__(id="link")
        self._links = links

    def revision(self) -> object:
        return self._links.revision(), self._links.dropped

    def empty(self) -> str | None:
        return None if self._links.listing.selected else "No connection is selected."

    def subtitle(self, row: Row) -> None:
        if source := self._links.listing.selected:
            text, colour, _ = link_badge(self.desk, source)
            row.add(f"{source.venue} {source.role}", "muted").gap(2).add(text, colour)

    def rows(self, width: int, height: int) -> list[Row]:
        source = self._links.listing.selected
        assert source is not None
        notes = [note for note in self._notes(source) if note[0]]
        lines = [(line, colour) for text, colour in notes for line in wrap(text, width - 2)]
        if len(lines) > height:
            lines[height - 1] = f"… press {self.terminal.keymap.label('row_details')} for the rest", "muted"
        return [Row(self.look, width).gap().add(line, colour) for line, colour in lines]

    def _notes(self, source: Source) -> list[tuple[str, str]]:
        desk, link = self.desk, self.desk.hub.link(source)
        notes = [(self._state(source), link_badge(desk, source).colour)]
        if left := pause_left(link, desk.now()):
            notes.append((f"The venue asked for a pause: no request is sent for {formats.age(left)}.", "error"))
        if link.last_error_time is not None:
            error = "as above" if link.last_error == link.health.cause else link.last_error
            notes.append((f"Last error, {formats.age(desk.now() - link.last_error_time)} ago: {error}", "text"))
        elif link.started and link.configured:
            notes.append(("No error so far.", "muted"))
        unseen = [column for column in self._links.dropped if column.heading in _FIGURES]
        figures = [f"{one.heading} {one.cell(source, desk).text}" for one in unseen if one.value(source) is not None]
        notes.append((" · ".join(figures), "muted"))
        if source.role == "account" and (covered := desk.hub.account(source.venue).history_covers):
            notes.append((f"History: {covered}", "muted"))
        return notes

    def _state(self, source: Source) -> str:
        desk, link = self.desk, self.desk.hub.link(source)
        if link.health.live:
            return ""
        if source.role == "account":
            return account_advice(desk, desk.hub.account(source.venue), self.terminal.keymap.label("manage_keys"))
        if link.started:
            return trust.explanation(desk, link.health)
        return (
            "Not in the recording." if is_replay(desk) else "It connects when one of its markets is shown or watched."
        )


class FeedsScreen(DeskScreen):
    def __init__(self, name: str) -> None:
        super().__init__(name=name)
        self._links = LinksTable("links")
        self._link = LinkPane(self._links)
        self._markets = MarketsTable(self._links)

    @property
    def venue(self) -> str | None:
        """Where the key dialog opens."""
        return source.venue if (source := self._links.listing.selected) else None

    def body(self) -> ComposeResult:
        yield from (self._links, self._link, self._markets)

    def on_mount(self) -> None:
        if (current := Source(venue_of(self.desk.key), "market")) in SOURCES:
            self._links.listing.move_to(SOURCES.index(current))

    def fit_to(self, width: int, height: int) -> None:
        roomy = self._markets.of_all_venues = height >= _LEAST_FOR_ALL_VENUES
        self._markets.display = height >= _LEAST_FOR_MARKETS
        self._links.styles.height = max(1, min(len(SOURCES) + 2 + roomy, height - 6))
        self._link.styles.height = (7 if roomy else 5) if self._markets.display else "1fr"
