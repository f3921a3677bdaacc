"""One thing that the user can do."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from tui.ui.app import TerminalApp
    from tui.ui.desk import Desk


class Action(NamedTuple):
    """It calls `run` if there is one. Otherwise it calls the method `do_<id>` of the first of these to have it:
    the focused pane, the screen's other visible panes, the screen. Other keys wait for it,
    so slow work belongs in a worker.

    Two actions may share a key only if they share no screen.
    """

    id: str
    """Also its name in the user's keymap."""
    keys: str
    """Separated by commas: `+,=`, `G`, `ctrl+r`, `space`, `comma`. May be empty: the palette still has it."""
    label: str
    """A word or two in lower case, for the footer."""
    help: str
    """A short sentence without a full stop, for the help screen, the palette and the manual."""
    screens: tuple[str, ...] = ()
    """Where it works; empty for everywhere. From elsewhere, the palette first goes to the first of these."""
    footer: bool = False
    run: "Callable[[TerminalApp], object] | None" = None
    """Import inside the function whatever the first frame does not need."""
    when: "Callable[[Desk], bool] | None" = None
    """For an action that exists only in some runs, such as a replay."""
    home: str = ""
    """For one that works everywhere: the screen that counts it among its own keys."""

    def belongs_to(self, screen: str | None) -> bool:
        """Whether it is one of that screen's own keys, which the footer shows first."""
        return screen == (self.screens[0] if self.screens else self.home)

    def exists(self, desk: "Desk") -> bool:
        return self.when is None or self.when(desk)
