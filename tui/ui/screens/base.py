"""What every full screen has: the header, the status line and the notices."""

from collections.abc import Callable
from typing import cast

from textual.app import ComposeResult
from textual.screen import Screen

from tui.ui.actions.action import Action
from tui.ui.actions.recording import is_replay
from tui.ui.on_desk import OnDesk
from tui.ui.widgets.header import Header
from tui.ui.widgets.notices import Notices
from tui.ui.widgets.pane import Pane
from tui.ui.widgets.status_line import StatusLine


class DeskScreen(Screen[None], OnDesk, inherit_bindings=False):
    """A subclass gives `body`, and `fit_to` if its layout depends on the size. `name` is the one in the table."""

    DEFAULT_CSS = (
        "DeskScreen, DeskScreen:ansi { layers: base notices; overflow: hidden hidden; background: $background; }"
    )
    AUTO_FOCUS = "Pane"
    ALLOW_SELECT = False

    def body(self) -> ComposeResult:
        """The widgets between the header and the status line, stacked from the top."""
        raise NotImplementedError

    def fit_to(self, width: int, height: int) -> None:
        """Called with the terminal's size before the first frame and after each resize."""

    def compose(self) -> ComposeResult:
        yield Header()
        yield from self.body()
        if is_replay(self.desk):
            from tui.ui.widgets.timeline import Timeline

            yield Timeline()
        yield StatusLine()
        yield Notices()

    def on_mount(self) -> None:
        self._fit()

    def on_resize(self) -> None:
        self._fit()
        self.terminal.painter.hurry()

    def on_screen_resume(self) -> None:
        self.on_resize()

    def handler(self, action: Action) -> Callable[[], object] | None:
        """What `action` would call here and now, if anything."""
        if (action.screens and self.name not in action.screens) or not action.exists(self.desk):
            return None
        if run := action.run:
            return lambda: run(self.terminal)
        panes = (pane for pane in self.walk_children(Pane) if all(node.display for node in pane.ancestors_with_self))
        for owner in (self.focused, *panes, self):
            if method := getattr(owner, f"do_{action.id}", None):
                return cast(Callable[[], object], method)
        return None

    def _compositor_refresh(self) -> None:
        """Textual would draw a frame while output is held back, throw it away, and wait for its timer to draw again."""
        if self.terminal.may_write:
            super()._compositor_refresh()

    def _fit(self) -> None:
        """A replay's timeline takes a line from the screen."""
        self.fit_to(self.app.size.width, self.app.size.height - is_replay(self.desk))
