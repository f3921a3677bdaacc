"""Uses one venue for a few seconds, as the terminal would, and keeps what happened."""

import asyncio
from dataclasses import dataclass, field

from tui.cli.headless import LIVE_WITHIN, wait_for
from tui.model import events
from tui.model.errors import FeedError, UserError
from tui.model.events import Event, Source
from tui.model.frame import Frame
from tui.model.market import Market, Want, everything
from tui.model.status import Health, Role, Status
from tui.model.times import DEFAULT_INTERVAL
from tui.net import redaction
from tui.net.causes import BadReply
from tui.net.gateway import Gateway
from tui.settings.vault import Lookup, Vault
from tui.venues.venue import Venue
from tui.workers.engine import Engine

LISTEN_SECONDS = 2.0
_ACCOUNT_WITHIN = 30.0


@dataclass
class Probe:
    venue: Venue
    engine: Engine
    market: str | None = None
    """The one that was tried."""
    list_failure: FeedError | None = None
    knock_failure: FeedError | None = None
    key: Lookup | UserError | None = None
    answered: bool = False
    """Whether any of the venue's hosts gave any answer."""
    clock_offset: float | None = None
    seconds_to_book: float | None = None
    statuses: list[int] = field(default_factory=list)
    """Of the REST answers."""
    undecoded: dict[tuple[str, str], int] = field(default_factory=dict)
    """By role and reason."""

    def health(self, role: Role) -> Health:
        return self.engine.hub.link(Source(self.venue.name, role)).health

    def sockets_opened(self, role: Role) -> int:
        return self.engine.hub.link(Source(self.venue.name, role)).connections

    @property
    def has_account(self) -> bool:
        link = self.engine.hub.link(Source(self.venue.name, "account"))
        return link.started and link.configured

    async def run(self, vault: Vault, wants: dict[str, Want]) -> None:
        """`wants` is shared by all the probes, since the engine holds one set."""
        engine = self.engine
        engine.pipeline.taps.append(self._see)
        stop = engine.hub.observe(self._hear)
        gateway = (await engine.connections()).gateways[self.venue.name]
        await self._find_key(vault)
        await asyncio.gather(self._try_market(wants), self._try_account())
        if not self.venue.has_market_data and not self.has_account:
            await self._knock(gateway)
        if self.sockets_opened("market") or self.sockets_opened("account"):
            self.answered = True
            await asyncio.sleep(LISTEN_SECONDS)
        self.answered = self.answered or gateway.clock.known or bool(self.statuses)
        self.clock_offset = gateway.clock.offset
        stop()

    def _see(self, frame: Frame) -> None:
        if frame.kind == "rest" and frame.source.venue == self.venue.name:
            self.statuses.append(frame.status)

    def _hear(self, source: Source, event: Event) -> None:
        if isinstance(event, events.Malformed) and source.venue == self.venue.name:
            self.undecoded[source.role, event.reason] = self.undecoded.get((source.role, event.reason), 0) + 1

    async def _find_key(self, vault: Vault) -> None:
        if self.venue.schema.credentials:
            try:
                self.key = await vault.lookup(
                    self.venue.schema, self.engine.settings.venues[self.venue.name].environment
                )
            except UserError as error:
                self.key = error
            else:
                if found := self.key.credentials:
                    redaction.remember(found.api_key, found.api_secret)

    async def _try_market(self, wants: dict[str, Want]) -> None:
        if not self.venue.has_market_data:
            return
        engine, elapsed = self.engine, asyncio.get_running_loop().time
        try:
            await engine.load_markets(self.venue.name)
            market = max(engine.hub.catalog.listings[self.venue.name], key=_likely_busy, default=None)
            if market is None:
                raise FeedError("the venue lists no market", "Check rest_url and the environment.")
        except FeedError as error:
            self.list_failure = error
            return
        key = self.market = market.key
        wants[key] = everything(DEFAULT_INTERVAL)
        engine.watch(wants)
        began = elapsed()
        await wait_for(lambda: _is_decided(engine.hub.market(key).health), LIVE_WITHIN + 2)
        if engine.hub.market(key).health.live:
            self.seconds_to_book = elapsed() - began

    async def _try_account(self) -> None:
        self.engine.watch_accounts([self.venue.name])
        await wait_for(lambda: _is_decided(self.health("account")), _ACCOUNT_WITHIN)

    async def _knock(self, gateway: Gateway) -> None:
        """With no key there is nothing to ask for, but a handshake still tests the way there."""
        try:
            await (await gateway.connect(gateway.settings.urls["ws_url"], private=False)).close()
        except FeedError as error:
            self.knock_failure = error
        self.answered = self.knock_failure is None or isinstance(self.knock_failure, BadReply)


def _is_decided(health: Health) -> bool:
    return health.status in (Status.LIVE, Status.OFFLINE) or health.retry_at is not None


def _likely_busy(market: Market) -> tuple[bool, ...]:
    return market.base == "BTC", market.quote == "USDT", market.kind == "spot"
