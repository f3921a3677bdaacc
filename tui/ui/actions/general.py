"""Actions that work on every screen."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from tui.ui.actions.action import Action
from tui.ui.screens.table import SCREENS

if TYPE_CHECKING:
    from tui.ui.app import TerminalApp


def _step_market(app: "TerminalApp", step: int) -> None:
    desk = app.desk
    if not (keys := desk.watchlist):
        app.notify(f"The watchlist is empty. Press {app.keymap.label('watch')} to add this market.")
    elif desk.key in keys:
        desk.show(keys[(keys.index(desk.key) + step) % len(keys)])
    else:
        desk.show(keys[0 if step > 0 else -1])


def _toggle_watched(app: "TerminalApp") -> None:
    desk = app.desk
    if desk.unresolved is None:
        watched = desk.key not in desk.watchlist
        desk.set_watched(desk.key, watched)
        app.notify(f"{desk.key} {'added to' if watched else 'removed from'} the watchlist")


def _step_interval(app: "TerminalApp", step: int) -> None:
    desk = app.desk
    if desk.interval in (offered := desk.intervals):
        desk.set_interval(offered[(offered.index(desk.interval) + step) % len(offered)])


def _toggle_frozen(app: "TerminalApp") -> None:
    app.desk.set_frozen(not app.desk.frozen)


def _swap_colours(app: "TerminalApp") -> None:
    desk = app.desk
    desk.look = replace(desk.look, swapped=not desk.look.swapped)
    desk.state.put("swap_colours", desk.look.swapped)
    desk.changed()


def _pick_market(app: "TerminalApp") -> None:
    from tui.ui.dialogs.picker import MarketPicker

    app.push_screen(MarketPicker(), lambda key: app.desk.show(key) if key else None)


def _pick_theme(app: "TerminalApp") -> None:
    from tui.ui.dialogs.theme_picker import ThemePicker

    app.push_screen(ThemePicker())


def _open_palette(app: "TerminalApp") -> None:
    from tui.ui.dialogs.palette import Palette

    async def chosen(action: Action | None) -> None:
        if action:
            await app.perform_now(action.id)

    app.push_screen(Palette(), chosen)


def _open_help(app: "TerminalApp") -> None:
    from tui.ui.dialogs.help import Help

    app.push_screen(Help())


def _show_screen(name: str, app: "TerminalApp") -> object:
    return app.show_screen(name)


SCREEN_ACTIONS = tuple(
    Action(f"show_{entry.name}", entry.key, entry.name, entry.help, run=partial(_show_screen, entry.name))
    for entry in SCREENS
)

MARKET_ACTIONS = (
    Action("pick_market", "/", "market", "Find a market on any venue", footer=True, run=_pick_market),
    Action(
        "previous_market",
        "[",
        "switch",
        "Previous market in the watchlist",
        footer=True,
        run=partial(_step_market, step=-1),
    ),
    Action(
        "next_market", "]", "switch", "Next market in the watchlist", footer=True, run=partial(_step_market, step=1)
    ),
    Action("watch", "w", "watch", "Add this market to the watchlist, or remove it", run=_toggle_watched),
    Action(
        "next_interval",
        "i",
        "interval",
        "Next candle interval",
        ("candles", "overview"),
        footer=True,
        run=partial(_step_interval, step=1),
    ),
    Action(
        "previous_interval",
        "I",
        "interval",
        "Previous candle interval",
        ("candles", "overview"),
        run=partial(_step_interval, step=-1),
    ),
)

PROGRAM_ACTIONS = (
    Action("freeze", "space", "freeze", "Freeze the view, or let it run again", run=_toggle_frozen),
    Action("next_pane", "tab", "pane", "Focus the next pane", run=lambda app: app.screen.focus_next()),
    Action(
        "previous_pane", "shift+tab", "pane", "Focus the previous pane", run=lambda app: app.screen.focus_previous()
    ),
    Action("pick_theme", "T", "theme", "Choose a theme", run=_pick_theme),
    Action("swap_colours", "", "swap colours", "Swap the colours of up and down", run=_swap_colours),
    Action("palette", ":,ctrl+p", "commands", "Find and run any command", footer=True, run=_open_palette),
    Action("help", "?,f1", "help", "Show the keys", footer=True, run=_open_help),
    Action("quit", "q", "quit", "Quit", footer=True, run=lambda app: app.exit()),
)
