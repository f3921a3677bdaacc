"""How every widget, screen and dialog reaches the terminal and the desk."""

from functools import cached_property
from typing import TYPE_CHECKING, cast

from textual.message_pump import MessagePump

from tui.ui.desk import Desk

if TYPE_CHECKING:
    from tui.ui.app import TerminalApp


class OnDesk:
    @cached_property
    def terminal(self) -> "TerminalApp":
        return cast("TerminalApp", cast(MessagePump, self).app)

    @cached_property
    def desk(self) -> Desk:
        return self.terminal.desk
