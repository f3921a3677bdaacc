"""Finds the market on screen on the other venues, and hops between them."""

import asyncio
from collections.abc import Callable
from typing import TYPE_CHECKING

from tui.model.errors import FeedError
from tui.model.peers import next_peer
from tui.ui.desk import Desk
from tui.venues import VENUES

if TYPE_CHECKING:
    from tui.ui.app import TerminalApp


def unlisted_venues(desk: Desk) -> list[str]:
    listings = desk.feeds.hub.catalog.listings
    return [name for name, venue in VENUES.items() if venue.has_market_data and not listings[name]]


async def load_lists(desk: Desk, done: Callable[[str, FeedError | None], object]) -> None:
    """Tells `done` of each venue as it answers, so that a slow one holds up no other."""

    async def load(venue: str) -> None:
        try:
            await desk.feeds.load_markets(venue)
        except FeedError as error:
            done(venue, error)
        else:
            done(venue, None)

    await asyncio.gather(*map(load, unlisted_venues(desk)))


def no_peers(desk: Desk, failed: list[str]) -> str:
    market = desk.definition
    pair = f"{market.base}/{market.quote}" if market.quote else market.base
    unknown = f" No list from {', '.join(VENUES[venue].title for venue in failed)}." if failed else ""
    return f"No other venue {'is known to list' if failed else 'lists'} {pair}.{unknown}"


def hop(app: "TerminalApp") -> None:
    """Goes as soon as another venue is known to list the pair, unless the user has moved on by then."""
    desk = app.desk
    start, failed, gone = desk.key, list[str](), False

    def try_to_go(venue: str = "", error: FeedError | None = None) -> None:
        nonlocal gone
        failed.extend([venue] if error else [])
        gone = gone or desk.key != start
        if not gone and (peer := next_peer(desk.definition, desk.feeds.hub.catalog)):
            gone = True
            desk.show(peer.key)

    async def search() -> None:
        await load_lists(desk, try_to_go)
        if not gone:
            app.notify(no_peers(desk, failed))

    if desk.unresolved is None:
        try_to_go()
        app.run_worker(search())
