"""Signed requests, stamped with Toobit's own time: a clock one second fast is refused."""

import hashlib
import hmac
from collections.abc import Awaitable, Callable, Mapping
from typing import TypeVar

from tui.model import events
from tui.model.errors import FeedError, RateLimited, Refused
from tui.net.gateway import Request
from tui.settings.schema import Credentials
from tui.venues.common.client import BaseClient
from tui.venues.toobit.connection import CLOCK_REFUSED, code_of

Answer = TypeVar("Answer")
Query = Mapping[str, str | int]

_WINDOW_MILLIS = 5000


def sign(query: str, secret: str, millis: int) -> str:
    payload = f"{query}{'&' if query else ''}recvWindow={_WINDOW_MILLIS}&timestamp={millis}"
    return f"{payload}&signature={hmac.new(secret.encode(), payload.encode(), hashlib.sha256).hexdigest()}"


class Signer:
    def __init__(self, client: BaseClient, credentials: Credentials) -> None:
        self._client = client
        self._credentials = credentials

    async def set_clock(self) -> None:
        self._client.clock.forget()
        try:
            await self._client.fetch(Request("/api/v1/time"))
        except (Refused, RateLimited):
            raise
        except FeedError as error:
            self._client.report(events.VenueError(f"Toobit's time was not read: {error.cause}"))

    async def read(self, path: str, query: Query, weight: int, tag: str = "") -> list[events.Event]:
        return await self._send(self._client.fetch, self._request("GET", path, query, weight, tag))

    async def listen_key(self, method: str, path: str, query: Query) -> object:
        """Returns the key that the answer holds, if any."""
        reply = await self._send(self._client.fetch_secret, self._request(method, path, query))
        return reply.field("listenKey")

    def _request(self, method: str, path: str, query: Query, weight: int = 1, tag: str = "") -> Request:
        headers = {"X-BB-APIKEY": self._credentials.api_key}
        return Request(path, query, weight, method, headers=headers, sign=self._sign, tag=tag)

    def _sign(self, query: str) -> str:
        return sign(query, self._credentials.api_secret, self._client.clock.millis())

    async def _send(self, send: Callable[[Request], Awaitable[Answer]], request: Request) -> Answer:
        try:
            return await send(request)
        except FeedError as error:
            if code_of(error) != CLOCK_REFUSED:
                raise
        await self.set_clock()
        return await send(request)
