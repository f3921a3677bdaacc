"""Stabyl's balances and transactions. They are not pushed, and a key may lack access to them."""

import asyncio
from collections.abc import Awaitable, Callable, Mapping

from tui.model.errors import FeedError, RateLimited
from tui.model.events import ActivityUpdate, Event, VenueError
from tui.net.causes import BadReply, KeyRefused
from tui.venues.common.account_client import AccountClient
from tui.venues.common.client import signal_in
from tui.venues.stabyl.account_decoder import NEXT_CURSOR

Get = Callable[[str, Mapping[str, str | int]], Awaitable[list[Event]]]

_PAGE, _MOST_PAGES = 50, 10


class Wallet:
    def __init__(self, client: AccountClient, get: Get) -> None:
        self._client = client
        self._get = get
        self._one_at_a_time = asyncio.Lock()
        self.refused = False

    async def load_balances(self) -> None:
        # Two answers could overtake each other, and the older would then stand.
        async with self._one_at_a_time:
            if self.refused:
                return
            try:
                await self._get("wallets/balances/overview", {})
            except (KeyRefused, BadReply) as error:
                if isinstance(error, BadReply) and error.reply.status != 404:
                    raise
                self.refused = True
                self._client.report(VenueError(f"no balances without wallet-read access: {error.cause}"))
                reason = f"Stabyl did not give the wallet: {error.cause}. The key needs wallet-read access"
                self._client.notes.lack("balances", "wallet", reason)
                self._client.notes.lack("activity", "wallet", reason)
            else:
                self._client.notes.have("balances", "wallet")

    async def load_transactions(self) -> None:
        """Until a page holds nothing new. They only feed the activity log, so a failure holds nothing up."""
        # Assumed: transactions are listed newest first.
        if self.refused:
            return
        query: dict[str, str | int] = {"limit": _PAGE}
        try:
            for _ in range(_MOST_PAGES):
                effects = await self._get("wallets/transactions", query)
                query["cursor"] = signal_in(effects, NEXT_CURSOR)
                if not (query["cursor"] and any(isinstance(e, ActivityUpdate) and e.entries for e in effects)):
                    break
        except RateLimited:
            raise
        except FeedError as error:
            self._client.report(VenueError(f"wallet transactions were not loaded: {error.cause}"))
            self._client.notes.lack("activity", "wallet", f"Transactions were not loaded: {error.cause}")
        else:
            self._client.notes.have("activity", "wallet")
