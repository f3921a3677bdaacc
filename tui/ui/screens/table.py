"""The table of screens. Each is imported and built when it is first shown."""

from typing import NamedTuple


class ScreenEntry(NamedTuple):
    key: str
    name: str
    help: str
    path: str
    """`module:Class`, a subclass of `DeskScreen`."""


SCREENS = (
    ScreenEntry("1", "overview", "Overview", "tui.ui.screens.overview:OverviewScreen"),
    ScreenEntry("2", "ladder", "Ladder", "tui.ui.screens.ladder:LadderScreen"),
    ScreenEntry("3", "tape", "Tape", "tui.ui.screens.tape:TapeScreen"),
    ScreenEntry("4", "candles", "Candles", "tui.ui.screens.candles:CandlesScreen"),
    ScreenEntry("5", "positions", "Positions, orders, fills and balances", "tui.ui.screens.positions:PositionsScreen"),
    ScreenEntry("6", "flow", "Order flow", "tui.ui.screens.flow:FlowScreen"),
    ScreenEntry("7", "feeds", "Feeds and connections", "tui.ui.screens.feeds:FeedsScreen"),
)
