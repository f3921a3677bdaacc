"""Requests on Binance's WebSocket API: weighed, signed on the venue's clock, and judged."""

import asyncio
from functools import partial
from itertools import count
from typing import Any

from tui.model.errors import FeedError, RateLimited
from tui.model.events import VenueError
from tui.net.causes import KeyRefused, outside_text, region_blocked
from tui.net.path import host_of
from tui.net.socket import Socket
from tui.venues.binance import API_WEIGHTS
from tui.venues.binance.account_decoder import Answer, request_id
from tui.venues.binance.decoder import answer_to
from tui.venues.binance.signing import Params, Signer, payload_of
from tui.venues.common.client import BaseClient

_KEY_CODES = (-1002, -1022, -2014, -2015)
_PASSING_CODES = (-1000, -1001, -1006, -1007, -1008, -1016, -1021, -1034)
_TOO_MUCH_WEIGHT, _BAD_TIMESTAMP, _ALREADY_SUBSCRIBED = -1003, -1021, -2035
_US_WEIGHTS = {"account.status": 10, "openOrders.status": 40, "myTrades": 10}
_SIGNED_IN_A_SESSION = ("account.status", "openOrders.status", "order.status", "allOrders", "myTrades")
_ALWAYS_SIGNED = ("session.logon", "userDataStream.subscribe.signature")
_EXTRA_SECONDS = 1.5


class Declined(FeedError):
    """Binance does not offer this, or not with these parameters. Asking again would not help."""


class Api:
    def __init__(self, client: BaseClient, socket: Socket, api_key: str, signer: Signer) -> None:
        self.api_key = api_key
        self.logged_on = False
        self._client = client
        self._gateway = client.link.gateway
        self._socket = socket
        self._signer = signer
        self._weights = API_WEIGHTS | (_US_WEIGHTS if client.settings.environment == "us" else {})
        self._numbers = count(1)
        self._complaints: set[str] = set()

    async def call(self, method: str, params: Params | None = None, patience: float | None = None) -> Any:
        """The decoder puts the result in the stores. This returns the little that a client needs of it."""
        answer = await self._exchange(method, params or {}, patience)
        if answer.code == _BAD_TIMESTAMP and method != "time":
            self._gateway.clock.forget()
            await self.call_extra("time")
            answer = await self._exchange(method, params or {}, patience)
        if answer.status != 200 and answer.code != _ALREADY_SUBSCRIBED:
            raise self.failure(answer, method)
        return answer.value

    async def call_extra(self, method: str, params: Params | None = None) -> Any:
        """For what the account can go live without. An answer that comes late still reaches the stores."""
        answer = await self.attempt(method, params)
        return None if isinstance(answer, FeedError) else answer

    async def attempt(self, method: str, params: Params | None = None) -> Any:
        """As `call_extra`, but it returns the FeedError if there is one."""
        try:
            return await self.call(method, params, _EXTRA_SECONDS)
        except TimeoutError:
            return FeedError(f"no answer to {method} in time")
        except RateLimited:
            raise
        except FeedError as error:
            self.complain_once(error)
            return error

    def complain_once(self, error: FeedError) -> None:
        if error.cause not in self._complaints:
            self._complaints.add(error.cause)
            self._client.report(VenueError(error.cause))

    async def tell(self, method: str, params: Params | None = None) -> None:
        """Sends without waiting for the answer."""
        await self._gateway.budget.spend(self._weights[method])
        await self._socket.send(self._message(request_id(method, next(self._numbers)), method, params or {}))

    def failure(self, answer: Answer, what: str) -> FeedError:
        host, status = host_of(self._socket.url), answer.status
        if status in (418, 429) or answer.code == _TOO_MUCH_WEIGHT:
            verdict = "has banned this address for a while" if status == 418 else "asked for fewer requests"
            wait = answer.retry_at and max(1.0, answer.retry_at - self._gateway.clock.now())
            return self._gateway.heed(RateLimited(f"{host} {verdict} (status {status})", retry_after=wait))
        if status == 451:
            return region_blocked(f"{host} (status 451)")
        if status == 401 or answer.code in _KEY_CODES:
            return KeyRefused("binance", answer.words or f"status {status}")
        cause = f"{host} refused {what}: {outside_text(answer.words) or f'status {status}'}"
        return FeedError(cause) if status >= 500 or status == 403 or answer.code in _PASSING_CODES else Declined(cause)

    async def _exchange(self, method: str, params: Params, patience: float | None) -> Answer:
        await self._gateway.budget.spend(self._weights[method])
        name = request_id(method, next(self._numbers))
        message = partial(self._message, name, method, params)
        async with asyncio.timeout(patience):
            answer: Answer = await self._client.ask(self._socket, message, answer_to(name), method)
        if answer.used_weight is not None and answer.retry_at is None:
            self._gateway.note_used_weight(answer.used_weight)
        return answer

    def _message(self, name: str, method: str, params: Params) -> dict[str, Any]:
        if method in _SIGNED_IN_A_SESSION or method in _ALWAYS_SIGNED:
            params = {**params, "timestamp": self._gateway.clock.millis()}
            if method in _ALWAYS_SIGNED or not self.logged_on:
                params = {**params, "apiKey": self.api_key}
                params = {**params, "signature": self._signer.sign(payload_of(params))}
        return {"id": name, "method": method, **({"params": params} if params else {})}
