"""Recording, saving a table, and the controls of a replay."""

import pkgutil
from collections.abc import Callable
from typing import TYPE_CHECKING, cast

from tui.ui.actions.action import Action

if TYPE_CHECKING:
    from tui.ui.app import TerminalApp
    from tui.ui.desk import Desk
    from tui.workers.engine import Engine


def is_replay(desk: "Desk") -> bool:
    """By shape, since the first frame should not wait for the player to be imported."""
    return hasattr(desk.feeds, "seek")


def can_record(desk: "Desk") -> bool:
    return hasattr(desk.feeds, "pipeline")


def is_tapped(desk: "Desk") -> bool:
    """Whether a recording may already be running."""
    return can_record(desk) and bool(cast("Engine", desk.feeds).pipeline.taps)


def _later(name: str, *arguments: object) -> "Callable[[TerminalApp], object]":
    return lambda app: pkgutil.resolve_name(f"tui.ui.{name}")(app, *arguments)


def _control(id: str, keys: str, label: str, help: str, name: str, *arguments: object) -> Action:
    run = _later(f"replaying:{name}", *arguments)
    return Action(id, keys, label, f"In a replay: {help}", footer=True, run=run, when=is_replay)


ACTIONS = (
    Action("record", "R", "record", "Start or stop recording", run=_later("recording:toggle"), when=can_record),
    Action("save_table", "S", "save", "Save the focused table as CSV", run=_later("saving:save_table")),
    _control("replay_pause", "p", "pause", "pause or play", "toggle_pause"),
    _control("replay_back", "{", "seek", "back 10 seconds", "skip", -10),
    _control("replay_forward", "}", "seek", "forward 10 seconds", "skip", 10),
    _control("replay_slower", "<", "speed", "slower", "change_speed", False),
    _control("replay_faster", ">", "speed", "faster", "change_speed", True),
    _control("replay_jump", "J", "jump", "jump to a time", "ask_for_time"),
    _control("replay_step_back", "comma", "step", "pause, and go back a second", "step_back"),
    _control("replay_step", ".", "step", "pause, and play one update", "step"),
    _control("replay_next_fill", "n", "fill", "jump to your next fill", "next_fill"),
)
