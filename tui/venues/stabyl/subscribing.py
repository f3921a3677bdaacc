"""Subscribing and resuming, which the market socket and the account socket do alike."""

import asyncio
from contextlib import suppress
from typing import Any

from tui.model.errors import FeedError
from tui.net.socket import Socket
from tui.venues.common.client import ANSWER_SECONDS, BaseClient
from tui.venues.stabyl.cursors import ANSWERED, RESET

_AFTER_RESET_SECONDS = 1.0


async def subscribe(client: BaseClient, socket: Socket, topics: list[str], resume: dict[str, Any]) -> None:
    """Returns once the topics are acknowledged."""
    message = {"type": "subscribe", "topics": topics, "snapshot": True}
    if resume:
        with client.expecting(ANSWERED) as answered, client.expecting(RESET) as reset:
            await socket.send(message | resume)
            if not (await asyncio.wait((answered, reset), timeout=ANSWER_SECONDS, return_when="FIRST_COMPLETED"))[0]:
                raise FeedError("no answer to a subscription")
            # Assumed: a resume that fails may or may not leave the topics subscribed.
            with suppress(TimeoutError):
                await asyncio.wait_for(answered, _AFTER_RESET_SECONDS)
                return
    await client.ask(socket, message, ANSWERED, "a subscription")
