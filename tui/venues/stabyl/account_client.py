"""Stabyl's account: orders and fills on a socket of their own, reconciled over REST."""

from collections.abc import AsyncIterator, Mapping
from typing import cast
from urllib.parse import quote

from tui.model import events
from tui.model.account import Order
from tui.model.events import Event
from tui.net.causes import BadReply
from tui.net.gateway import Request
from tui.venues.common.account_client import AccountClient
from tui.venues.common.client import signal_in
from tui.venues.common.link import Link
from tui.venues.stabyl.account_decoder import ORDER_PAGE, TOPICS, Decoder
from tui.venues.stabyl.cursors import MISSED, resuming_tag
from tui.venues.stabyl.errand import Errand
from tui.venues.stabyl.fill_tally import FillTally
from tui.venues.stabyl.subscribing import subscribe
from tui.venues.stabyl.wallet import Wallet

# In the order of an order's life, so that one which moves on between two lists is in the later.
_OPEN_STATUSES = ("pending", "accepted", "partially_filled")
_PAGE = 100
_RECENT_ORDERS = 500
_OLD_ORDERS_A_LOAD = 40
_CLOCK_SLACK = 60.0


class Client(AccountClient):
    reconcile_every = 30.0

    def __init__(self, link: Link) -> None:
        super().__init__(link)
        self._cursors = cast(Decoder, link.decoder).cursors
        self._tally = FillTally()
        self._listed_at: float | None = None
        self._may_resume = False

    async def connect(self) -> None:
        self._key = (await self.link.credentials()).api_key
        self._wallet = Wallet(self, self._get)
        self._balances = Errand(self, self._wallet.load_balances, longest_rest=3.0)
        self._missed = Errand(self, self._heed_hint, longest_rest=self.reconcile_every)
        resume = self._cursors.resume(TOPICS) if self._may_resume else {}
        url = f"{self.settings.urls['ws_url']}?token={quote(self._key, safe='')}"
        socket = await self.open_socket(url, private=True, tag=resuming_tag(self.clock.now()) if resume else "")
        self._may_resume = False  # If the connection ends here, the resume may be why.
        await subscribe(self, socket, TOPICS, resume)
        self._may_resume = True

    async def load(self) -> None:
        await self._load_orders()
        for order_id in self._tally.unmatched(old=False) + self._tally.unmatched(old=True)[:_OLD_ORDERS_A_LOAD]:
            cause = await self._load_details(order_id)
            self.notes.lack("fills", order_id, cause and f"An order's fills were not loaded: {cause}")
        await self._wallet.load_balances()
        await self._wallet.load_transactions()
        self._report_coverage()

    async def confirm(self, order: Order) -> None:
        await self._load_details(order.id)

    def on_event(self, event: Event) -> None:
        super().on_event(event)
        match event:
            case events.OrdersUpdate(orders):
                for order in orders:
                    self._tally.hear_order(order)
            case events.FillsUpdate(fills):
                for fill in fills:
                    self._tally.hear_fill(fill)
            case events.Signal(name) if name == MISSED:
                self._missed.ask()
        match event:
            case events.OrdersUpdate([_, *_], history=False) | events.FillsUpdate([_, *_], history=False):
                self._balances.ask()

    async def _heed_hint(self) -> None:
        self.reconcile_soon()

    async def _load_orders(self) -> None:
        started = self.clock.now()
        listed = [order for status in _OPEN_STATUSES async for page in self._pages(status=status) for order in page]
        recent: list[Order] = []
        async for page in self._pages():
            recent += page
            if len(recent) >= _RECENT_ORDERS or self._reaches_last_load(page):
                break
        self.report(events.OpenOrdersListed(frozenset(order.key for order in listed + recent if order.is_open)))
        if self._listed_at is None:
            self._tally.call_all_old()
        self._listed_at = started

    async def _pages(self, **query: str) -> AsyncIterator[list[Order]]:
        """The server caps a page at a size unknown, so only a page with nothing new is the end."""
        seen: set[str] = set()
        offset = 0
        while True:
            effects = await self._get("exchange/orders", {**query, "limit": _PAGE, "offset": offset})
            page: list[Order] = signal_in(effects, ORDER_PAGE)
            if seen >= (ids := {order.id for order in page}):
                return
            seen |= ids
            offset += len(page)
            yield page

    def _reaches_last_load(self, page: list[Order]) -> bool:
        """The order of the list is not documented, so it must show itself to run newest first."""
        newest, oldest = page[0].created, page[-1].created
        if self._listed_at is None or newest is None or oldest is None:
            return False
        return oldest < min(newest, self._listed_at - _CLOCK_SLACK)

    async def _load_details(self, order_id: str) -> str:
        """Returns why it failed, if it did."""
        cause = ""
        try:
            await self._get(f"exchange/orders/{quote(order_id, safe='')}", {})
        except BadReply as error:
            if not 400 <= error.reply.status < 500:
                raise
            cause = error.cause
            self.report(events.VenueError(f"an order's details were not loaded: {cause}"))
        self._tally.looked_up(order_id)
        return cause

    def _report_coverage(self) -> None:
        text = f"The open orders and up to {_RECENT_ORDERS} others, with their fills."
        waiting = len(self._tally.unmatched(old=True))
        self.notes.lack("fills", "older", f"The fills of {waiting} older orders are still loading" if waiting else "")
        if self._wallet.refused:
            text += " No balances or transactions: the key lacks wallet-read access."
        self.notes.cover(text)

    async def _get(self, route: str, query: Mapping[str, str | int]) -> list[Event]:
        return await self.fetch(Request(f"/partner/{route}", query, headers={"X-Api-Key": self._key}))
