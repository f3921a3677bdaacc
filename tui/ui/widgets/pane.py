"""A titled pane that says how far its data can be trusted, and why it is empty when it is."""

from typing import ClassVar

from textual import events

from tui.model.market_data import Channel
from tui.model.status import Health, Status
from tui.ui import formats, trust
from tui.ui.desk import has_market_data
from tui.ui.look import Look
from tui.ui.patch import Lines
from tui.ui.row import Row, note_rows, wrap
from tui.ui.widgets.canvas import Canvas

_QUIET_AFTER = 3
_MESSAGE_WIDTH = 64
_MOST_CAUSE_ROWS = 3
_LEAST_TITLE_CELLS = 8


class Pane(Canvas, can_focus=True):
    """Give `TITLE`, `revision` and `rows` (the part below the title); override the other hooks as needed.

    An action reaches a pane through a method named `do_<action id>`. The wheel calls `do_up` and `do_down`.
    With the CSS class `divided` a pane draws a line down its left side.
    """

    TITLE: ClassVar[str] = ""
    CHANNEL: ClassVar[Channel | None] = None
    """For a pane about the current market. It picks the default `health`, and the venue's note."""
    SHOWS_OWN: ClassVar[bool] = False
    """On a venue with no market data it shows the user's own, so the account stands behind it."""
    SHOWS_NOTE: ClassVar[bool] = True
    """Off for a pane that only stands beside another of its channel."""

    _body: Lines
    _body_revision: object = None
    _body_has_data = False

    def subtitle(self, row: Row) -> None:
        """Adds what follows the title, such as `by 0.50`. `row.room` is the space left."""

    def health(self) -> Health | None:
        """None for a pane that no one feed stands behind."""
        desk = self.desk
        if self.CHANNEL is None:
            return None
        if not has_market_data(desk.key):
            return (desk.unresolved or desk.account.health) if self.SHOWS_OWN else None
        return desk.unresolved or (
            desk.market.health if self.CHANNEL == "book" else desk.market.health_of(self.CHANNEL)
        )

    def updated(self) -> float | None:
        """When the data last changed. The title shows its age once it has been quiet for a while."""
        return None

    def empty(self) -> str | None:
        """While there is nothing to draw: why, and what to do, supposing that the feed is live."""
        return None

    def without_market_data(self) -> str | None:
        """Shown on a venue that has no market data. Return None to have `empty` and `rows` called even so."""
        return trust.no_market_data(self.desk, "Your orders, fills and position are on the positions screen.")

    @property
    def look(self) -> Look:
        """Dimmed while the data is not live."""
        return trust.look_for(self.desk, self.health())

    def body_offset(self, event: events.MouseEvent) -> tuple[int, int]:
        """The column and the index in `rows` that a mouse event points at. The title is row -1."""
        return event.x - self.has_class("divided"), event.y - 1

    def take_focus(self) -> None:
        """`focus` has Textual send the whole pane again, even if it is focused already."""
        if not self.has_focus:
            self.focus()

    def on_focus(self) -> None:
        self.repaint()

    def on_blur(self) -> None:
        self.repaint()

    def on_mouse_scroll_up(self) -> None:
        self._wheel("do_up")

    def on_mouse_scroll_down(self) -> None:
        self._wheel("do_down")

    def _wheel(self, name: str) -> None:
        if method := getattr(self, name, None):
            method()
            self.repaint()

    def _whole_revision(self) -> object:
        desk = self.desk
        notes = desk.market.version if self.CHANNEL else None
        return (desk.version, notes, self.health(), self.has_focus, self.revision()), int(desk.now())

    def _draw(self, width: int, height: int) -> Lines:
        """The passing seconds redraw the title and any countdown, but not the subclass's rows."""
        look, divided = self.desk.look, width > 1 and self.has_class("divided")
        self._margin = ((-1, look.glyph("│", "|"), look.style("grid")),) if divided else ()
        inner, health, shown = width - divided, self.health(), self.shown
        assert isinstance(shown, tuple)
        revision = (shown[0], inner, height)
        if revision != self._body_revision or not self._body_has_data:
            message = self._message(health)
            draw = self.rows if message is None else lambda *size: self._message_rows(message, *size)
            note = self._note_rows(inner, height) if message is None else []
            room = height - 1 - len(note)
            self._body = self._filled(draw(inner, room) if room > 0 else [], inner, room)
            self._body += self._filled(note, inner, len(note)) if note else []
            self._body_revision, self._body_has_data = revision, message is None
        lines = [self._title(health, inner).pad_to(inner).runs, *self._body]
        if health and not health.live and self._body_has_data and (cause := self._cause_rows(health, inner, height)):
            lines[-len(cause) :] = self._filled(cause, inner, len(cause))
        return lines

    def _message(self, health: Health | None) -> str | None:
        desk = self.desk
        if self.CHANNEL and desk.unresolved:
            return trust.explanation(desk, desk.unresolved) + self._demo_hint(desk.unresolved)
        if self.CHANNEL and not has_market_data(desk.key) and (message := self.without_market_data()):
            return message
        if (message := self.empty()) is None:
            return None
        if health and not health.live:
            why = trust.explanation(desk, health) + self._demo_hint(health)
            absent = trust.no_market_data(desk) if self.CHANNEL and not has_market_data(desk.key) else ""
            return why if absent in why else f"{absent} {why}"
        return (self.CHANNEL and desk.market.notes.get(self.CHANNEL)) or message

    def _demo_hint(self, health: Health) -> str:
        unreachable = self.CHANNEL and health.retry_at is not None and "--demo" not in health.remedy
        return "\n\nTo look around offline: stabyl-tui --demo" if unreachable and not self.desk.simulated else ""

    def _message_rows(self, message: str, width: int, height: int) -> list[Row]:
        look = self.desk.look
        lines = wrap(message, min(width - 2, _MESSAGE_WIDTH))
        if len(lines) > height:
            lines[height - 1 :] = [" ".join(lines[height - 1 :])]
        above = [""] * ((height - len(lines)) // 2)
        return [Row(look, width).centre(line, width, "muted") for line in above + lines]

    def _note_rows(self, width: int, height: int) -> list[Row]:
        """What the venue says that the data lacks. A small pane leaves it to the feeds screen."""
        note = self.CHANNEL and self.SHOWS_NOTE and self.desk.market.notes.get(self.CHANNEL)
        rows = note_rows(self.desk.look, note, width) if note else []
        return rows if len(rows) <= height // 5 else []

    def _cause_rows(self, health: Health, width: int, height: int) -> list[Row]:
        """Under old data: why it is old."""
        if height < 4:
            return []
        desk, most = self.desk, min(_MOST_CAUSE_ROWS, height // 4)
        lines = wrap(trust.explanation(desk, health), width - 2)
        lines[most - 1 :] = [" ".join(lines[most - 1 :])] if len(lines) >= most else []
        colour = trust.badge(desk, health)[1]
        return [Row(desk.look, width, "panel").gap().add(line, colour) for line in lines]

    def _title(self, health: Health | None, width: int) -> Row:
        look = self.desk.look
        status, colour = self._status(health, width - min(len(self.TITLE), _LEAST_TITLE_CELLS) - 3)
        left = Row(look, max(0, width - len(status) - 2 * bool(status)), "panel")
        focused = self.has_focus
        name = look.style("accent" if focused else "text", "panel", bold=True, reverse=focused and not look.tints)
        left.add("▎" if focused and look.tints else " ", "accent").add(self.TITLE, name).gap(2 if self.TITLE else 0)
        self.subtitle(left)
        row = Row(look, width, "panel").extend(left)
        if not look.tints and left.room > 1:
            row.gap(not left.text.endswith(" ")).add("─" * (left.width - row.used), "grid")
        return row.pad_to(width - len(status) - 1).add(status, colour)

    def _status(self, health: Health | None, room: int) -> tuple[str, str]:
        """The longest form that fits. Any status but `live` keeps its word, even at the title's expense."""
        desk = self.desk
        if health is None:
            return ("■ frozen" if desk.frozen else ""), "warning"
        text, colour = trust.badge(desk, health)
        updated = self.updated()
        if health.status is Status.LIVE and updated is not None and desk.now() - updated >= _QUIET_AFTER:
            longer = f"{text} {formats.age(desk.now() - updated)}"
        else:
            longer = f"{text}, {wait}" if (wait := trust.countdown(health, desk.now())) else text
        return (longer if len(longer) <= room else text), colour
