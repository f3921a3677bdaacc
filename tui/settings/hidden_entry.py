"""Asks for a secret on the terminal without showing it."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from tui.model.errors import Failure
from tui.settings.key_input import is_unfinished


def ask_unseen(prompt: str) -> str:
    """One line, or all the lines of a pasted PEM key or JSON file: any left unread would reach the shell."""
    with _echo_off():
        print(prompt, end="", file=sys.stderr, flush=True)
        text = ""
        while not text.strip() or is_unfinished(text):
            if not (line := _read_line_unseen()):
                break
            text += line
    print(file=sys.stderr)
    return text


if sys.platform == "win32":
    import msvcrt

    @contextmanager
    def _echo_off() -> Iterator[None]:
        """The console does not echo what getwch reads."""
        yield

    def _read_line_unseen() -> str:
        line = ""
        while (character := msvcrt.getwch()) not in "\r\n":
            if character == "\x03":
                raise KeyboardInterrupt
            line = line[:-1] if character == "\b" else line + character
        return line + "\n"

else:
    import termios

    @contextmanager
    def _echo_off() -> Iterator[None]:
        try:
            before = termios.tcgetattr(sys.stdin)
            termios.tcsetattr(sys.stdin, termios.TCSADRAIN, [*before[:3], before[3] & ~termios.ECHO, *before[4:]])
        except termios.error:
            raise Failure("This terminal cannot hide what you type", "Pipe the key in, or use --file.") from None
        try:
            yield
        finally:
            termios.tcsetattr(sys.stdin, termios.TCSAFLUSH, before)

    def _read_line_unseen() -> str:
        return sys.stdin.buffer.readline().decode(errors="replace")
