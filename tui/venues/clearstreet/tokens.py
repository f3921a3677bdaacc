"""The OAuth token: kept in memory, used across connections, and renewed before it ends."""

import asyncio
from dataclasses import dataclass, field

from tui.model.errors import FeedError
from tui.net import redaction
from tui.net.causes import BadReply, KeyRefused, Reply
from tui.net.gateway import Request
from tui.settings.schema import Credentials
from tui.venues.clearstreet import account_wire as wire
from tui.venues.common.client import BaseClient
from tui.venues.common.fields import loads

# Assumed: a token that names no lifetime lasts an hour at least.
_UNSTATED_LIFETIME = 3600.0
_EARLY_SECONDS = 300.0
_EARLY_SHARE = 0.2
_REMEDY = "Check the client id, secret, audience and environment, or run `stabyl-tui keys set clearstreet`."


@dataclass(frozen=True)
class Token:
    value: str = field(repr=False)
    credentials: Credentials
    renew_at: float
    ends_at: float
    """Both on the wall clock, which goes on while the computer sleeps."""


class Denied(BadReply):
    """HTTP 401 or 403. Whether it ends the connection depends on what was asked for."""


def verdict(reply: Reply) -> FeedError | None:
    if reply.status not in (401, 403) or reply.body.lstrip().startswith("<"):
        return None
    return Denied(reply.message or f"HTTP {reply.status}", "", reply)


def refusal(words: str) -> KeyRefused:
    return KeyRefused("clearstreet", words, _REMEDY)


class Tokens:
    def __init__(self, client: BaseClient) -> None:
        self._client = client
        self._held: Token | None = None
        self._turn = asyncio.Lock()

    async def get(self) -> Token:
        """One that is due for renewal still serves while no other can be had."""
        link = self._client.link
        credentials = await link.credentials()
        async with self._turn:
            held = self._held if self._held and self._held.credentials == credentials else None
            return held if held and link.now() < held.ends_at else await self._fetch(credentials)

    async def renew(self, token: Token) -> Token:
        """Several callers with the same old token share one new one."""
        async with self._turn:
            return self._held if self._held and self._held is not token else await self._fetch(token.credentials)

    def discard(self, token: Token) -> None:
        if self._held is token:
            self._held = None

    async def _fetch(self, credentials: Credentials) -> Token:
        client = self._client
        body = {"grant_type": "client_credentials", "audience": str(client.settings.options["audience"])}
        body |= {"client_id": credentials.api_key, "client_secret": credentials.api_secret}
        asked_at = client.link.now()
        try:
            reply = await client.fetch_secret(Request("", method="POST", base="auth_url", body=body))
        except BadReply as error:
            if isinstance(error, Denied) or (error.reply.status == 400 and error.reply.field("error")):
                raise refusal(error.reply.message or error.cause) from None
            raise
        try:
            answer = wire.Token.model_validate(loads(reply.body))
        except (ValueError, RecursionError):
            raise FeedError("the answer to the token request holds no token", "Check auth_url.") from None
        redaction.remember(answer.access_token)
        lifetime = float(answer.expires_in or _UNSTATED_LIFETIME)
        early = min(_EARLY_SECONDS, lifetime * _EARLY_SHARE)
        self._held = Token(answer.access_token, credentials, asked_at + lifetime - early, asked_at + lifetime)
        return self._held
