"""Gets one book its snapshots: the first, one after each gap, and audits. All are paced, so no fault earns a ban."""

import asyncio
from contextlib import suppress
from typing import TYPE_CHECKING

from tui.model import events
from tui.model.errors import FeedError, Refused
from tui.model.market import Market
from tui.model.status import Status
from tui.net.backoff import Backoff

if TYPE_CHECKING:
    from tui.venues.common.market_client import MarketClient

SNAPSHOT_SECONDS = 4.0
SETTLED_SECONDS = 10.0
SHORTEST_PATIENCE = 3.0
USUAL_PATIENCE = 15.0
LONGEST_PATIENCE = 60.0
AUDIT_SECONDS = 5.0
"""How long a silent book stays live while its audit fails or waits."""


class BookKeeper:
    def __init__(self, client: "MarketClient", market: Market) -> None:
        self._client = client
        self._market = market
        self._now = asyncio.get_running_loop().time
        self._asked = asyncio.Event()
        self._loaded = asyncio.Event()
        self._trusted = False
        self._heard = self._loaded_at = self._now()
        self._patience = USUAL_PATIENCE
        """How long the book may be silent before it is audited: briefly if it has been busy, longer if quiet."""
        self._paced_at = self._heard
        self._trusted_until = float("inf")

    def hear(self, event: events.MarketEvent) -> None:
        if isinstance(event, events.BookSnapshot):
            self._loaded_at = self._now()
            self._heard = self._heard if event.streamed else self._loaded_at
            self._trusted, self._trusted_until = True, self._loaded_at + self._patience + AUDIT_SECONDS
            self._asked.clear()
            self._loaded.set()
        elif isinstance(event, events.Resync):
            self._trusted = self._trusted and event.status is not Status.STALE
            self._asked.set()

    def check_silence(self) -> None:
        """Only an audit tells a quiet market from a dead stream. Without one, the book is not vouched for."""
        if not self._client.can_afford_audit(self._market):
            self._trusted_until = max(self._trusted_until, self._now() + AUDIT_SECONDS)
        elif self._now() > self._trusted_until:
            self._trusted_until = float("inf")
            cause = "the order book is silent and could not be checked"
            self._client.report(events.Resync(self._market.key, cause, Status.UNVERIFIED))

    async def run(self) -> None:
        pace = Backoff(first=0.5, cap=30.0)
        if self._client.snapshot_on_subscribe:
            await _wait_for_either(self._loaded, self._asked, SNAPSHOT_SECONDS)
        if not self._loaded.is_set():
            self._asked.set()
        while True:
            rested_from = self._now()
            await self._until_due()
            routine_audit = not self._asked.is_set()
            if routine_audit or self._now() - rested_from > SETTLED_SECONDS:
                pace.reset()
            delay = pace.next()
            try:
                await self._fetch()
            except Refused:
                raise
            except FeedError as error:
                delay = max(delay, error.retry_after or 0)
                self._report_failure(error, delay)
            await asyncio.sleep(delay)

    def hear_delta(self, now: float) -> None:
        if now - self._paced_at >= 1:
            fitting = min(max(5 * (now - self._heard), SHORTEST_PATIENCE), USUAL_PATIENCE)
            self._patience = 0.8 * min(self._patience, USUAL_PATIENCE) + 0.2 * fitting
            self._paced_at = now
        self._heard, self._trusted_until = now, now + self._patience + AUDIT_SECONDS

    async def _until_due(self) -> None:
        client = self._client
        while not self._asked.is_set():
            patience = SHORTEST_PATIENCE if client.is_suspected(self._market) else self._patience
            wait = min(self._heard + patience, self._loaded_at + (client.audit_every or float("inf"))) - self._now()
            if wait <= 0 and client.can_afford_audit(self._market):
                if self._now() - self._heard >= patience:
                    self._patience = min(2 * self._patience, LONGEST_PATIENCE)
                self._heard = self._now()
                return
            with suppress(TimeoutError):
                async with asyncio.timeout(min(max(wait, 0.01), SHORTEST_PATIENCE) if wait > 0 else 1):
                    await self._asked.wait()

    async def _fetch(self) -> None:
        self._loaded.clear()
        asked = self._now()
        on_socket = await self._client.fetch_book(self._market)
        if on_socket:
            try:
                await asyncio.wait_for(self._loaded.wait(), SNAPSHOT_SECONDS)
            except TimeoutError:
                self._trusted = False
                self._asked.set()
                words = self._client.complaint_since(asked)
                error = FeedError("the venue did not send the order book" + (f" ({words})" if words else ""))
                self._client.start_over_if_allowed(f"{self._market.symbol}: {error.cause}")
                raise error from None

    def _report_failure(self, error: FeedError, delay: float) -> None:
        """A book that is still in sequence loses nothing by a failed audit, unless it is silent too."""
        if self._trusted:
            self._client.report(events.VenueError(error.cause))
        else:
            health = self._client.link.health_after(error, Status.STALE, delay)
            self._client.report(events.BookUnavailable(self._market.key, health))


async def _wait_for_either(first: asyncio.Event, second: asyncio.Event, timeout: float) -> None:
    waits = [asyncio.create_task(event.wait()) for event in (first, second)]
    try:
        await asyncio.wait(waits, timeout=timeout, return_when=asyncio.FIRST_COMPLETED)
    finally:
        for wait in waits:
            wait.cancel()
