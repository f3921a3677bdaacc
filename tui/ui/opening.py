"""What is on screen at the start: the first watchlist, and the markets named on the command line."""

import asyncio
from typing import TYPE_CHECKING

from tui.model.catalog import UnknownMarket
from tui.model.errors import FeedError, Refused
from tui.model.market import venue_of
from tui.model.status import Health, Status
from tui.settings.state import State
from tui.ui.desk import Desk
from tui.venues import DEFAULT_MARKET, VENUES, identify

if TYPE_CHECKING:
    from tui.ui.app import TerminalApp

FIRST_WATCHLIST = (DEFAULT_MARKET, "binance:BTC/USDT", "binance:ETH/USDT", "binance:SOL/USDT")
DEMO_WATCHLIST = (
    *FIRST_WATCHLIST,
    *("binance:PEPE/USDT", "toobit:BTC/USDT", "toobit:BTC/USDT:USDT", "o2:FUEL/USDC", "clearstreet:AAPL"),
)
_FIRST_RETRY_SECONDS = 2.0
_LONGEST_RETRY_SECONDS = 60.0


def seed_watchlist(state: State, simulated: bool) -> None:
    if state.is_new and not state.watchlist:
        for key in DEMO_WATCHLIST if simulated else FIRST_WATCHLIST:
            state.watch(key)


def prepare_desk(desk: Desk, typed: list[str]) -> None:
    """Until the first typed market is found, the screen shows its name and no other market's data."""
    if typed:
        venue, symbol = desk.feeds.hub.catalog.split(typed[0])
        waiting = Health(Status.CONNECTING, "loading the list of markets")
        desk.show_unresolved(f"{venue or venue_of(DEFAULT_MARKET)}:{symbol}", waiting)


async def open_markets(app: "TerminalApp", typed: list[str]) -> None:
    """Shows the first. If there are several, all join the watchlist."""
    desk = app.desk

    def report(index: int, health: Health) -> None:
        if index == 0 and desk.unresolved:
            desk.show_unresolved(desk.key, health)
        elif health.status is Status.OFFLINE:
            app.notify(health.detail, severity="warning")

    async def open_one(index: int, text: str) -> None:
        wait = _FIRST_RETRY_SECONDS
        while True:
            try:
                key = await _find(desk, text)
                break
            except (UnknownMarket, Refused) as error:
                remedy = f"{error.remedy} Press {app.keymap.label('pick_market')} to search.".strip()
                report(index, Health(Status.OFFLINE, error.cause, remedy))
                return
            except FeedError as error:
                delay = max(wait, error.retry_after or 0)
                report(index, Health(Status.CONNECTING, error.cause, error.remedy, desk.feeds.now() + delay))
                await asyncio.sleep(delay)
                wait = min(wait * 2, _LONGEST_RETRY_SECONDS)
        if index == 0 and desk.unresolved:
            desk.show(key)
        if len(typed) > 1:
            desk.set_watched(key, True)

    await asyncio.gather(*(open_one(index, text) for index, text in enumerate(typed)))


async def _find(desk: Desk, text: str) -> str:
    """A bare symbol is sought venue by venue. It is unknown only once every list has been seen."""
    feeds = desk.feeds
    named, _ = feeds.hub.catalog.split(text)
    failures: list[FeedError] = []
    for venue in [named] if named else VENUES:
        try:
            if VENUES[venue].has_market_data:
                await feeds.load_markets(venue)
            return identify(feeds.hub.catalog, text).key
        except FeedError as error:
            failures.append(error)
        except UnknownMarket:
            continue
    passing = [error for error in failures if not isinstance(error, Refused)]
    if passing or (named and failures):
        raise (passing or failures)[0]
    return identify(feeds.hub.catalog, text).key
