"""How the app ends, and the only place that touches Textual's private parts."""

import logging
from typing import ClassVar

from textual.app import App
from textual.binding import Binding, BindingType

from tui.settings import folders

_log = logging.getLogger(__name__)


class GuardedApp(App[None], inherit_bindings=False):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("ctrl+c", "quit", priority=True)]

    @property
    def may_write(self) -> bool:
        """False while Textual holds back its own output."""
        return not self._batch_count

    def write_cells(self, sequences: str) -> None:
        if sequences and self._driver is not None and self._running and not self._exit:
            self._begin_update()
            self._driver.write(sequences)
            self._end_update()
            self._driver.flush()

    def _handle_exception(self, error: Exception) -> None:
        """Textual would print a traceback with local variables, which can hold a key."""
        _log.error("The terminal crashed", exc_info=getattr(error, "error", error))
        if self._exception is None:
            self._exception = error
            self._exception_event.set()
            self._return_code = 1
            self.panic(f"stabyl-tui stopped on an internal error. The log is in {folders.log_dir()}")
