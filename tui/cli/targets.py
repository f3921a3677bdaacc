"""Targets: markets, and bare venue names, which mean the user's account there."""

import asyncio
import difflib
from collections.abc import Iterable
from dataclasses import dataclass, field

import click

from tui.cli.headless import LIVE_WITHIN, wait_for
from tui.model.catalog import UnknownMarket
from tui.model.errors import FeedError, UserError
from tui.model.market import everything
from tui.model.status import Health, Status
from tui.model.text import printable
from tui.model.times import DEFAULT_INTERVAL
from tui.stores.hub import Hub
from tui.venues import VENUES, identify
from tui.workers.engine import Engine

_HISTORY_WITHIN = 3.0
_RESYNC_WITHIN = 2.0


@dataclass
class Targets:
    markets: list[str] = field(default_factory=list)
    accounts: list[str] = field(default_factory=list)

    def healths(self, hub: Hub) -> dict[str, Health]:
        markets = {key: hub.market(key).health for key in self.markets}
        return markets | {venue: hub.account(venue).health for venue in self.accounts}

    def settled(self, hub: Hub) -> bool:
        """Whether waiting longer can change nothing."""
        return all(health.status in (Status.LIVE, Status.OFFLINE) for health in self.healths(hub).values())

    def report_not_live(self, hub: Hub) -> bool:
        """Says on standard error which are not live, and returns whether there were any."""
        failed = {name: health for name, health in self.healths(hub).items() if not health.live}
        for name, health in failed.items():
            click.echo(printable(f"stabyl-tui: {name} is {health.status}: {health.detail}"), err=True)
        return bool(failed)


def venue_named(text: str) -> str:
    name = text.strip().casefold()
    if name in VENUES:
        return name
    close = difflib.get_close_matches(name, VENUES, n=1)
    remedy = f"Did you mean {close[0]}?" if close else f"Choose from {', '.join(VENUES)}."
    raise UserError(f"Unknown venue {printable(text, 60)!r}", remedy)


async def watch(engine: Engine, texts: Iterable[str]) -> Targets:
    """Resolves what the user typed and starts following it."""
    texts = list(dict.fromkeys(texts))
    accounts = [text for text in texts if text.strip().casefold() in VENUES]
    markets = await asyncio.gather(*(_market_key(engine, text) for text in texts if text not in accounts))
    targets = Targets(list(dict.fromkeys(markets)), list(dict.fromkeys(map(venue_named, accounts))))
    engine.watch(dict.fromkeys(targets.markets, everything(DEFAULT_INTERVAL)))
    engine.watch_accounts(targets.accounts)
    return targets


async def watch_until_live(engine: Engine, texts: Iterable[str]) -> Targets:
    elapsed = asyncio.get_running_loop().time
    deadline = elapsed() + LIVE_WITHIN
    targets = await watch(engine, texts)
    # Even past the deadline, a failing connection gets a moment to say why.
    await wait_for(lambda: targets.settled(engine.hub), max(deadline - elapsed(), 0.5))
    history_by = elapsed() + _HISTORY_WITHIN

    def ready() -> bool:
        """A target can lose its status again while the history loads."""
        return targets.settled(engine.hub) and (not engine.loading_history or elapsed() >= history_by)

    await wait_for(ready, deadline - elapsed())
    return targets


async def listen(engine: Engine, targets: Targets, seconds: float) -> None:
    """A resync that is in flight when the time is up may finish."""
    await asyncio.sleep(seconds)
    await wait_for(lambda: targets.settled(engine.hub), _RESYNC_WITHIN)


async def _market_key(engine: Engine, text: str) -> str:
    catalog = engine.hub.catalog
    named, symbol = catalog.split(text)
    failure = None
    for fresh in (False, True):
        for venue in [named] if named else VENUES:
            try:
                await engine.load_markets(venue, fresh)
            except FeedError as error:
                failure = failure or error
                await engine.recall_markets(venue)
            try:
                return identify(catalog, text).key
            except UnknownMarket as error:
                unknown = error
        if failure:
            break
    if failure and named and symbol and not catalog.listings[named]:
        # Its connection keeps trying, and its state will carry the cause.
        return f"{named}:{printable(symbol.upper(), 60)}"
    if failure and not unknown.suggestions:
        raise FeedError(f"{unknown.cause}, but not every list could be loaded: {failure.cause}", failure.remedy)
    raise unknown
