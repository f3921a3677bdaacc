"""The three ways into Binance's user data stream: a logon, a signed subscription, and on Binance.US a listen key."""

import asyncio

from tui.model.errors import FeedError, RateLimited
from tui.model.events import VenueError
from tui.net import redaction
from tui.net.causes import KeyRefused
from tui.venues.binance.api import Api, Declined
from tui.venues.common.client import BaseClient

RENEW_LISTEN_KEY_EVERY = 1800.0


class UserStream:
    def __init__(self, client: BaseClient, api: Api) -> None:
        self._client = client
        self._api = api
        self._subscribed = False
        self._vouched_for = False
        self._listen_key: dict[str, str] = {}

    async def open(self, can_log_on: bool) -> None:
        try:
            await (self._log_on() if can_log_on else self._api.call("userDataStream.subscribe.signature"))
        except (Declined, KeyRefused):
            # Assumed: Binance.US may or may not have the signed subscription, and may refuse it with any code.
            if self._client.settings.environment != "us":
                raise
            await self._listen()
        else:
            self._subscribed = True

    async def check(self) -> None:
        """A session can lose its subscription without a word."""
        if self._api.logged_on:
            subscribed = await self._api.call_extra("session.status")
            if subscribed is False and self._vouched_for:
                self._client.end(FeedError("the session is no longer subscribed to the account's events"))
            self._vouched_for = self._vouched_for or subscribed is True

    async def close(self) -> None:
        if self._subscribed:
            await self._api.tell("userDataStream.unsubscribe")
        elif self._listen_key and self._client.settings.options["close_listen_key"]:
            await self._api.tell("userDataStream.stop", self._listen_key)

    async def _log_on(self) -> None:
        await self._api.call("session.logon")
        self._api.logged_on = True
        await self._api.call("userDataStream.subscribe")

    async def _listen(self) -> None:
        key = await self._api.call("userDataStream.start", {"apiKey": self._api.api_key})
        redaction.remember(key)
        self._listen_key = {"apiKey": self._api.api_key, "listenKey": key}
        await self._client.open_socket(f"{self._client.settings.urls['ws_url']}/ws/{key}", private=True)
        self._client.spawn(self._keep_listen_key())

    async def _keep_listen_key(self) -> None:
        """A key that Binance no longer knows ends the connection, and the next one starts another."""
        wait = RENEW_LISTEN_KEY_EVERY
        while True:
            await asyncio.sleep(wait)
            try:
                await self._api.call("userDataStream.ping", self._listen_key)
                wait = RENEW_LISTEN_KEY_EVERY
            except RateLimited as error:
                self._client.report(VenueError(error.cause))
                wait = error.retry_after or 0
