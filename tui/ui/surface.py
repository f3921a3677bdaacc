"""Paints the visible canvases.

Textual's compositor resends a changed line from the widget's left edge, after several trips through its message queues.
A frame of market data changes a few cells on many lines, so those cells go straight to the terminal. Textual still
draws everything else: layout, resizing, and whatever lies under a dialog or a notice.
"""

from typing import TYPE_CHECKING

from textual.dom import DOMNode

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

    def paint(self, may_write: bool) -> str:
        """Returns what to write to the terminal."""
        self.frame += 1
        patch = Patch()
        stack = self._app.screen_stack
        for screen in stack:
            canvases = self._by_screen.get(screen, [])
            direct = patch if may_write and screen is stack[-1] else None
            notices = next((canvas for canvas in canvases if isinstance(canvas, Notices)), None)
            covered = notices.fit() if notices else None
            for canvas in canvases:
                canvas.paint(direct, covered)
        return patch.text
