"""The life of the listen keys: one for each product, though the venue may give the same one more than once."""

import asyncio
from contextlib import suppress
from typing import NoReturn

from tui.model import events
from tui.model.errors import FeedError, Reconnect, Refused
from tui.net.redaction import remember
from tui.venues.common.client import BaseClient
from tui.venues.toobit.connection import NO_SUCH_LISTEN_KEY, code_of, gravest, is_lasting
from tui.venues.toobit.products import PRODUCTS, Product
from tui.venues.toobit.signing import Signer

EXTEND_EVERY = 300.0
"""A key lives an hour. But another program can close it, perhaps in silence, and only extending it tells."""
RETRY_AFTER = 30.0
GIVE_UP_AFTER = 50 * 60.0
RENEW_AFTER = 23 * 3600.0
_CLOSING_SECONDS = 2.0


class ListenKeys:
    def __init__(self, client: BaseClient, signer: Signer) -> None:
        self.by_product: dict[Product, str] = {}
        self._client = client
        self._signer = signer
        self._expiring = asyncio.Event()

    async def create(self) -> None:
        """An account may lack a product, but not all three."""
        refusals: dict[Product, FeedError] = {}
        for product in PRODUCTS:
            try:
                key = await self._signer.listen_key("POST", product.key_path, product.query)
            except FeedError as error:
                if not is_lasting(error):
                    raise
                refusals[product] = error
                continue
            if not isinstance(key, str) or not key:
                raise FeedError(f"Toobit's answer held no listen key for {product.title}")
            remember(key)
            self.by_product[product] = key
        if not self.by_product:
            raise gravest(refusals.values())
        for product, refusal in refusals.items():
            self._client.report(events.VenueError(f"no stream for {product.title}: {refusal.cause}"))

    def extend_soon(self) -> None:
        self._expiring.set()

    async def keep_alive(self) -> NoReturn:
        """A new connection makes the keys again and reloads the account, so every ending here is a reconnection."""
        now = asyncio.get_running_loop().time
        opened = extended = now()
        while now() - opened < RENEW_AFTER:
            with suppress(TimeoutError):
                async with asyncio.timeout(EXTEND_EVERY - RETRY_AFTER):
                    await self._expiring.wait()
            self._expiring.clear()
            if all([await self._extend(product) for product in self.by_product]):
                extended = now()
            elif now() - extended > GIVE_UP_AFTER:
                raise Reconnect("a listen key could not be extended")
            else:
                self._expiring.set()
            await asyncio.sleep(RETRY_AFTER)
        raise Reconnect("renewing the connection before Toobit's 24-hour limit")

    async def close(self) -> None:
        """Any key that is not closed in time ends by itself within the hour."""
        with suppress(TimeoutError):
            async with asyncio.timeout(_CLOSING_SECONDS):
                await asyncio.gather(*(self._call("DELETE", p) for p in self.by_product), return_exceptions=True)
        self.by_product.clear()

    async def _extend(self, product: Product) -> bool:
        try:
            await self._call("PUT", product)
        except Refused:
            raise
        except FeedError as error:
            if code_of(error) == NO_SUCH_LISTEN_KEY:
                raise Reconnect(f"the listen key for {product.title} has ended") from None
            self._client.report(events.VenueError(f"the {product.title} listen key was not extended: {error.cause}"))
            return False
        return True

    async def _call(self, method: str, product: Product) -> None:
        query = {**product.query, "listenKey": self.by_product[product]}
        await self._signer.listen_key(method, product.key_path, query)
