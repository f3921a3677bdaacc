"""Binance ends its connections: after 24 hours, and when a server shuts down. Both kinds of socket share this."""

import asyncio
from contextlib import suppress

from tui.model.errors import Reconnect
from tui.venues.binance.decoder import SHUTDOWN
from tui.venues.common.client import BaseClient

RENEW_AFTER = 23 * 3600.0


async def leave_before_the_cut(client: BaseClient) -> None:
    with client.expecting(SHUTDOWN) as shutdown, suppress(TimeoutError):
        await asyncio.wait_for(shutdown, RENEW_AFTER)
        raise Reconnect("Binance is restarting this server")
    raise Reconnect("renewing the connection before Binance's 24-hour limit")
