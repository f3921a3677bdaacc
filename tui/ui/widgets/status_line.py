"""The bottom line: the screens, the keys that work here, and the state of each venue."""

from itertools import groupby
from typing import TYPE_CHECKING, cast

from textual import events

from tui.model.status import Health, Status
from tui.ui import trust
from tui.ui.actions import ACTIONS
from tui.ui.row import Row
from tui.ui.screens.table import SCREENS
from tui.ui.widgets.canvas import Canvas
from tui.venues import VENUES

if TYPE_CHECKING:
    from tui.ui.screens.base import DeskScreen

_FIRST_SCREEN = f"show_{SCREENS[0].name}"
_WORST_FIRST = (Status.OFFLINE, Status.STALE, Status.UNVERIFIED, Status.CONNECTING, Status.SYNCING, Status.LIVE)
_BEFORE_OWN = ("help", _FIRST_SCREEN)
_AFTER_OWN = ("replay_pause", "pick_market", "quit", "palette")
"""The keys that are kept longest as room runs short, around the screen's own."""
_LEAST_FOR_KEYS = 50
_SPARE_FOR_NAMES = 30
_LEAST_FOR_SCREENS = 140

Hint = tuple[str, str, str]
"""Action id, keys and label."""


class StatusLine(Canvas):
    DEFAULT_CSS = "StatusLine { height: 1; dock: bottom; }"

    def __init__(self) -> None:
        super().__init__()
        self._targets: list[tuple[range, str]] = []

    def revision(self) -> object:
        return self.screen.focused, [link.health_version for link in self.desk.hub.stores.links.values()]

    def rows(self, width: int, height: int) -> list[Row]:
        self._targets = []
        row = Row(self.look, width, "panel")
        for text, colour in self._marks():
            row.add(f" {text} ", self.look.style(colour, bold=True, reverse=True))
        if tabs := row.room >= _LEAST_FOR_SCREENS:
            self._add_screens(row)
        venues = self._venues(row.room - _LEAST_FOR_KEYS)
        end = max(row.used, width - venues.used)
        for id, keys, label in self._hints(end - row.used, with_screens=not tabs):
            start = row.used
            row.gap().add(keys, "accent").add(f" {label} ", "muted")
            self._targets.append((range(start, row.used), "palette" if id == _FIRST_SCREEN else id))
        self._targets.append((range(end, width), "show_feeds"))
        return [row.pad_to(end).extend(venues)]

    def on_click(self, event: events.Click) -> None:
        for columns, id in self._targets:
            if event.x in columns:
                self.terminal.perform(id)

    def _marks(self) -> list[tuple[str, str]]:
        frozen = [(f"FROZEN: {self.terminal.keymap.label('freeze')} resumes", "warning")] if self.desk.frozen else []
        return frozen + list(self.desk.marks.values())

    def _add_screens(self, row: Row) -> None:
        for entry in SCREENS:
            start, id, current = row.used, f"show_{entry.name}", entry.name == self.screen.name
            key = self.terminal.keymap.labels(id).partition(" ")[0]
            if current:
                row.add(f" {key} {entry.name} ", self.look.style("text", "selection", bold=True))
            else:
                row.add(f" {key}", "accent").add(f" {entry.name} ", "muted")
            self._targets.append((range(start, row.used), id))
        row.add("│", "grid")

    def _hints(self, room: int, with_screens: bool) -> list[Hint]:
        """The screen's own keys come first. Neighbours with the same label share it."""
        keymap, screen = self.terminal.keymap, cast("DeskScreen", self.screen)
        own = [action.id for action in ACTIONS.values() if action.belongs_to(screen.name)]
        usable = [
            action
            for action in sorted(ACTIONS.values(), key=lambda action: action.id not in own)
            if (action.footer or action.home == screen.name) and keymap.keys[action.id] and screen.handler(action)
        ]
        ends = [keymap.keys[f"show_{entry.name}"] and keymap.label(f"show_{entry.name}") for entry in SCREENS]
        hints = [(_FIRST_SCREEN, f"{ends[0]}-{ends[-1]}", "screens")] if with_screens and all(ends) else []
        for label, group in groupby(usable, lambda action: action.label):
            ids = [action.id for action in group]
            hints.append((ids[0], " ".join(map(keymap.label, ids)), label))
        worth = [*_BEFORE_OWN, *own, *_AFTER_OWN, *(action.id for action in usable)]
        while hints and sum(len(keys) + len(label) + 3 for _, keys, label in hints) > room:
            hints.remove(max(hints, key=lambda hint: worth.index(hint[0])))
        return hints

    def _venues(self, room: int) -> Row:
        """Each by name if there is room; otherwise the live ones are counted, and then all are glyphs."""
        desk, states = self.desk, self._venue_states()
        for form in ("named", "counted", "glyphs"):
            row = Row(self.look, 500, "panel")
            live = 0 if form != "counted" else sum(health.live for health in states.values())
            for venue, health in states.items():
                text, colour = trust.badge(desk, health)
                if form == "glyphs":
                    row.add(f"{text[0]} ", colour)
                elif not (live and health.live):
                    row.add(f" {venue} ", "muted").add(f"{text[0] if health.live else text} ", colour)
            if live:
                text, colour = trust.badge(desk, Health(Status.LIVE))
                row.add(f" {text[0]}", colour).add(f" {live}{text[1:]} ", "muted")
            if row.used <= room - _SPARE_FOR_NAMES * (form == "named"):
                break
        return row

    def _venue_states(self) -> dict[str, Health]:
        """The worse of each venue's connections. One that is not in use, or has no key, does not count."""
        links = self.desk.hub.stores.links
        states = {}
        for venue in VENUES:
            used = [
                link.health
                for source, link in links.items()
                if source.venue == venue and link.started and link.configured
            ]
            if used:
                states[venue] = min(used, key=lambda health: _WORST_FIRST.index(health.status))
        return states
