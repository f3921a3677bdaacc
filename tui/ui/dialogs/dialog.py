"""The box that every dialog shares."""

from typing import ClassVar, TypeVar

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.content import Content
from textual.geometry import Region
from textual.screen import ModalScreen
from textual.strip import Strip
from textual.widgets import Input, Static

from tui.model.text import printable
from tui.ui.glyphs import to_ascii
from tui.ui.on_desk import OnDesk
from tui.ui.widgets.notices import Notices

Result = TypeVar("Result")
_LONGEST_ANSWER = 500


def text_field(value: str = "", placeholder: str = "") -> Input:
    """One line of input. Its cursor holds still, so an open dialog costs nothing."""
    field = Input(value, placeholder, max_length=_LONGEST_ANSWER)
    field.cursor_blink = False
    return field


class Dialog(ModalScreen[Result | None], OnDesk):
    """A subclass gives `body`. Escape, or a click outside, closes it with None. Style the frame as `#box`."""

    DEFAULT_CSS = """
    Dialog { align: center middle; background: transparent; layers: base notices; overflow: hidden hidden; }
    Dialog:ansi { background: transparent; }
    Dialog #box {
        width: 68; max-width: 100%; height: auto; max-height: 100%; padding: 0 1;
        background: $background; color: $foreground; border: round $accent;
        border-title-style: bold; border-subtitle-color: $warning; border-subtitle-style: bold reverse;
    }
    Dialog.ascii #box { border: ascii $accent; }
    Dialog #box Input, Dialog #box Input:focus {
        height: 1; border: none; padding: 0 1; color: $foreground; background: $panel; background-tint: transparent;
    }
    Dialog #box Input > .input--placeholder { color: $muted; text-style: none; }
    Dialog #box Input > .input--cursor { color: $foreground; background: $background; text-style: reverse; }
    Dialog .muted { color: $muted; }
    Dialog .problem { color: $error; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "close")]

    def __init__(self, title: str, hint: str = "esc close") -> None:
        super().__init__()
        self._heading = title
        self._hint = hint

    def body(self) -> ComposeResult:
        raise NotImplementedError

    def plain(self, text: str) -> Content:
        """Outside text, made safe for one of Textual's own widgets. Line breaks are kept."""
        text = "\n".join(map(printable, text.split("\n")))
        return Content(to_ascii(text) if self.desk.look.ascii_only else text)

    def compose(self) -> ComposeResult:
        self.set_class(self.desk.look.ascii_only, "ascii")
        with Vertical(id="box") as box:
            box.border_title = self.plain(self._heading)
            box.border_subtitle = "SIMULATED" if self.desk.simulated else ""
            yield from self.body()
            yield Static(self.plain(self._hint), id="hint", classes="muted")
        yield Notices()

    def render_lines(self, crop: Region) -> list[Strip]:
        """The screen below as it is now. Textual would keep a copy, which painting around the box leaves behind."""
        stack = self.app.screen_stack
        below = stack[stack.index(self) - 1]._compositor.render_strips() if self in stack else []
        below += [Strip([])] * (crop.bottom - len(below))
        return [below[y].crop_extend(crop.x, crop.right, self.desk.look.style()) for y in crop.line_range]

    def on_mount(self) -> None:
        """Focuses at once, so that keys typed ahead are not lost."""
        if self.focused is None and self.focus_chain:
            self.set_focus(self.focus_chain[0])

    async def _on_key(self, event: events.Key) -> None:
        """Textual would look at the bindings only after routing all the keys that came with this one."""
        if self.is_active and not event._stop_propagation:
            event.stop()
            await self.app._check_bindings(event.key)

    def on_click(self, event: events.Click) -> None:
        if event.widget is self:
            self.action_close()

    def action_close(self) -> None:
        if self.is_active:
            self.dismiss(None)
