"""Stabyl's market data over REST. It needs a key, and the lack of one must cost nothing but history."""

import asyncio
from collections.abc import Mapping

from tui.model.errors import Refused
from tui.net.causes import BadReply, KeyRefused
from tui.net.gateway import Request
from tui.venues.common.client import BaseClient


class MarketRest:
    def __init__(self, client: BaseClient) -> None:
        self._client = client
        self._key: str | None = None
        self._refused_key: str | None = None
        self._keyless_refused = False
        self._looked_up = asyncio.Event()

    @property
    def key(self) -> str | None:
        """None while the keyring has not answered, too."""
        return None if self._key == self._refused_key else self._key

    @property
    def key_was_refused(self) -> bool:
        return self._key is not None and self.key is None

    @property
    def worth_trying(self) -> bool:
        return self.key is not None or not self._keyless_refused

    async def look_up_key(self) -> None:
        try:
            self._key = (await self._client.link.credentials()).api_key
        except Refused:  # The account's own status says why.
            self._key = None
        self._looked_up.set()

    async def has_key(self) -> bool:
        """Waits for the keyring."""
        await self._looked_up.wait()
        return self.key is not None

    async def fetch(self, route: str, query: Mapping[str, str | int], tag: str = "") -> bool:
        """Returns False if the key, or a request without one, was refused. That is not tried again."""
        key = self.key
        headers = {"X-Api-Key": key} if key else {}
        try:
            await self._client.fetch(Request(f"/partner/exchange/{route}", query, headers=headers, tag=tag))
        except KeyRefused:
            self._refused_key, self._keyless_refused = key, True
            return False
        except BadReply as failure:
            if key or not 400 <= failure.reply.status < 500:
                raise
            self._keyless_refused = True
            return False
        return True
