"""The one retry policy, for every connection of every venue."""

import asyncio
import logging

from tui.model.errors import FeedError, NotConfigured, Reconnect, Refused
from tui.model.events import LinkChanged
from tui.model.status import Health, Status
from tui.net.backoff import Backoff
from tui.stores.health import NOT_STARTED
from tui.venues.common.client import BaseClient

log = logging.getLogger(__name__)

STEADY_SECONDS = 5.0
"""A connection must have carried data, and lasted this long, to reset the backoff."""


async def supervise(client: BaseClient, title: str, backoff: Backoff | None = None) -> None:
    """Runs the client until it is cancelled or refused."""
    backoff = backoff or Backoff()
    elapsed = asyncio.get_running_loop().time
    connecting = Health(Status.CONNECTING, f"connecting to {title}")
    client.report(LinkChanged(connecting))
    had_data = False
    while True:
        started = elapsed()
        error = await _attempt(client)
        if error is None:
            client.report(LinkChanged(NOT_STARTED))
            await client.wait_until_wanted()
            client.report(LinkChanged(connecting))
            continue
        log.warning("%s %s: %s", *_name(client), error)
        if isinstance(error, Refused):
            health = client.link.health_after(error, Status.OFFLINE)
            client.report(LinkChanged(health, configured=not isinstance(error, NotConfigured)))
            return
        had_data = had_data or client.data_flowed
        steady = client.data_flowed and elapsed() - started >= STEADY_SECONDS
        if steady:
            backoff.reset()
        delay = 0.0 if steady and isinstance(error, Reconnect) else max(backoff.next(), error.retry_after or 0)
        status = Status.STALE if had_data else Status.CONNECTING
        client.report(LinkChanged(client.link.health_after(error, status, delay)))
        await asyncio.sleep(delay)


async def _attempt(client: BaseClient) -> FeedError | None:
    try:
        await client.run()
    except FeedError as error:
        return error
    except Exception as error:  # A fault in one venue's code must not end the others.
        log.exception("%s %s failed", *_name(client))
        return FeedError(f"internal error ({type(error).__name__})", "The log has the details; please report it.")
    return None


def _name(client: BaseClient) -> tuple[str, str]:
    return client.link.source.venue, client.link.source.role
