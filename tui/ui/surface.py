"""Paints the visible canvases.

Textual's compositor resends a changed line from the widget's left edge, after several trips through its message queues.
A frame of market data changes a few cells on many lines, so those cells go straight to the terminal. Textual still
draws everything else: layout, resizing, changes of screen and the frames of dialogs.
"""

from typing import TYPE_CHECKING

from textual.dom import DOMNode
from textual.geometry import Region

from tui.ui.patch import Patch
from tui.ui.widgets.canvas import Canvas
from tui.ui.widgets.notices import Notices

if TYPE_CHECKING:
    from tui.ui.app import TerminalApp


class Surface:
    def __init__(self, app: "TerminalApp") -> None:
        self.frame = 0
        self._app = app
        self._by_screen: dict[DOMNode, list[Canvas]] = {}

    def add(self, canvas: Canvas) -> None:
        self._by_screen.setdefault(canvas.screen, []).append(canvas)

    def remove(self, canvas: Canvas) -> None:
        kept = {screen: [one for one in held if one is not canvas] for screen, held in self._by_screen.items()}
        self._by_screen = {screen: held for screen, held in kept.items() if held}

    def paint(self, may_write: bool, only: Canvas | None = None) -> str:
        """Returns what to write to the terminal."""
        self.frame += only is None
        patch = Patch()
        covers: list[Region] = []
        for screen in reversed(self._app.screen_stack):
            canvases = self._by_screen.get(screen, [])
            for notices in canvases:
                if isinstance(notices, Notices) and notices.fit():
                    notices.paint(screen, patch if may_write else None, covers)
                    covers.append(notices.region)
            for canvas in canvases:
                if not isinstance(canvas, Notices) and only in (None, canvas):
                    canvas.paint(screen, patch if may_write else None, covers)
            if screen.is_modal:
                covers += [child.region for child in screen.children]
        return patch.text
