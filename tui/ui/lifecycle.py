"""How the app reaches the terminal and how it ends. This needs some of Textual's private parts."""

import asyncio
import codecs
import logging
import os
import signal
import sys
from contextlib import suppress
from functools import partial
from typing import IO, ClassVar

from rich.console import RenderableType
from rich.text import Text
from textual._ansi_sequences import SYNC_END, SYNC_START
from textual.app import App
from textual.binding import Binding, BindingType
from textual.driver import Driver

_log = logging.getLogger(__name__)
_QUIT_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP")
_MOST_QUEUED_WRITES = 9
_THREAD_TURN_SECONDS = 0.0002


class _Output:
    """Textual's writer thread dies on a closed terminal, and the app would then wait on it for ever."""

    def __init__(self, file: IO[str]) -> None:
        self._file = file
        self.fileno = file.fileno

    def write(self, text: str) -> None:
        with suppress(OSError):
            self._file.write(text)

    def flush(self) -> None:
        with suppress(OSError):
            self._file.flush()


class GuardedApp(App[None], inherit_bindings=False):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("ctrl+c", "quit", priority=True)]

    _input_terminal: int | None = None
    _css_variables: tuple[object, dict[str, str]] = (None, {})

    def on_load(self) -> None:
        if self.is_headless:
            return
        # Threads read the keys and write the frames. By default each could wait 5 ms for a busy loop to let it run.
        sys.setswitchinterval(_THREAD_TURN_SECONDS)
        loop = asyncio.get_running_loop()
        # Windows has no such handlers: there Ctrl-C comes as a key.
        with suppress(NotImplementedError):
            for name in _QUIT_SIGNALS:
                loop.add_signal_handler(getattr(signal, name), self.exit)

    @property
    def may_write(self) -> bool:
        """False while Textual holds back its own output."""
        return not self._batch_count

    @property
    def is_backed_up(self) -> bool:
        """The terminal is slower than the frames. Once Textual's queue is full, a write would stall the feeds too."""
        writer = getattr(self._driver, "_writer_thread", None)
        return writer is not None and writer._queue.qsize() > _MOST_QUEUED_WRITES

    def write_cells(self, sequences: str) -> None:
        if self._terminal_is_gone():
            self.exit()
        elif sequences and self._driver is not None and self._running and not self._exit:
            # In one piece: each write wakes the writer thread.
            self._driver.write(f"{SYNC_START}{sequences}{SYNC_END}" if self._sync_available else sequences)
            self._driver.flush()

    async def screen_is_ready(self) -> None:
        await self.screen._mounted_event.wait()

    def delay_update(self, delay: float = 0.05) -> None:
        """Textual waits this long on each change of screen. `show_screen` waits only until the new one is built."""

    def get_css_variables(self) -> dict[str, str]:
        """Textual mixes a theme's colours afresh each time that it asks."""
        if self._css_variables[0] is not self.current_theme:
            self._css_variables = self.current_theme, super().get_css_variables()
        return self._css_variables[1]

    def refresh_css(self, animate: bool = True) -> None:
        """Textual would parse all the CSS again at the start and for each new screen. Only a new theme needs that."""
        if self.get_css_variables() != self.stylesheet._variables:
            super().refresh_css(animate)

    def panic(self, *renderables: RenderableType) -> None:
        """Textual would print these, and a traceback's local variables can hold a key."""
        self._handle_exception(RuntimeError(f"Textual gave up ({', '.join(type(r).__name__ for r in renderables)})"))

    def _handle_exception(self, error: Exception) -> None:
        _log.error("The terminal crashed", exc_info=getattr(error, "error", error))
        if self._exception is None:
            self._exception = error
            self._exception_event.set()
            self._return_code = 1
            self._exit_renderables.append(Text(_crash_line(error)))
            self._close_messages_no_wait()

    def _print_error_renderables(self) -> None:
        if self._terminal_is_gone():
            # Python would fail to flush these on its way out.
            for stream in (1, 2):
                if not os.isatty(stream):
                    os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
        while self._exit_renderables:
            self.error_console.print(self._exit_renderables.pop(), soft_wrap=True)

    def _build_driver(self, headless: bool, inline: bool, mouse: bool, size: tuple[int, int] | None) -> Driver:
        driver = super()._build_driver(headless, inline, mouse, size)
        # Textual's own way takes each key through three more turns of the loop, and a busy feed fills every turn.
        driver.send_message = self.post_message  # type: ignore[method-assign, assignment]
        if sys.platform != "win32":
            from textual.drivers import linux_driver

            if isinstance(driver, linux_driver.LinuxDriver) and driver._file:
                driver._file = _Output(driver._file)  # type: ignore[assignment]
                self._input_terminal = driver.fileno if driver.input_tty else None
                # One byte that is not UTF-8, from a legacy keyboard or a noisy line, would end the program.
                vars(linux_driver)["getincrementaldecoder"] = lambda name: partial(
                    codecs.getincrementaldecoder(name), "replace"
                )
        return driver

    def _terminal_is_gone(self) -> bool:
        """A terminal can close without a SIGHUP, as under `nohup` or `setsid`."""
        return self._input_terminal is not None and not os.isatty(self._input_terminal)


def _crash_line(error: Exception) -> str:
    logs = [
        handler.baseFilename for handler in logging.getLogger().handlers if isinstance(handler, logging.FileHandler)
    ]
    kind = type(getattr(error, "error", error)).__name__
    return f"stabyl-tui stopped on an internal error ({kind}). " + (
        f"The log is {logs[-1]}" if logs else "No log was kept."
    )
