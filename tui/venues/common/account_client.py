"""Subscribe, then load, then reconcile now and then. A venue says only how to subscribe and load."""

import asyncio
from abc import abstractmethod
from contextlib import suppress

from tui.model import events
from tui.model.account import ENDED_UNSEEN, Order
from tui.model.errors import FeedError, Reconnect, Refused
from tui.model.events import Event
from tui.model.status import LIVE, Health, Status
from tui.net.backoff import Backoff
from tui.venues.common.account_notes import AccountNotes
from tui.venues.common.client import BaseClient
from tui.venues.common.link import Link

_SOONEST_RECONCILE = 2.0


class AccountClient(BaseClient):
    reconcile_every = 60.0

    def __init__(self, link: Link) -> None:
        super().__init__(link)
        self.notes = AccountNotes(self.report)
        self.open_orders: dict[tuple[str, ...], Order] = {}
        """As the store has them. Like `markets_seen`, it outlives a connection."""
        self.markets_seen: dict[str, None] = {}
        """Where the account has had an order, fill or position, for venues that give fills market by market."""
        self._unconfirmed: dict[tuple[str, ...], Order] = {}
        self._asked = asyncio.Event()
        self._found_news = self._heard_push = False

    @abstractmethod
    async def connect(self) -> None:
        """Opens the sockets, signs in and subscribes. Returns once no event can be missed."""

    @abstractmethod
    async def load(self) -> None:
        """Fetches the lists, every page. It reports `OpenOrdersListed` once all the open orders are in."""

    async def confirm(self, order: Order) -> None:
        """Fetches the final state and fills of an order that ended unseen, where the venue can tell."""

    def reconcile_soon(self) -> None:
        self._asked.set()

    async def serve(self) -> None:
        await self.connect()
        self.set_health(Health(Status.SYNCING, "loading orders, fills and balances"))
        pace = Backoff(first=2.0, cap=60.0)
        while True:
            self._asked.clear()
            try:
                await self._reconcile()
            except (Refused, Reconnect):
                raise
            except FeedError as error:
                delay = max(pace.next(), error.retry_after or 0)
                status = Status.UNVERIFIED if self.data_flowed else Status.SYNCING
                self.set_health(self.link.health_after(error, status, delay))
                await asyncio.sleep(delay)
                continue
            pace.reset()
            missed, self.data_flowed = self.data_flowed and self._found_news, True
            self.set_health(LIVE)
            await asyncio.sleep(_SOONEST_RECONCILE)
            if missed and not self._heard_push:
                raise FeedError("orders changed but the account's stream said nothing")
            with suppress(TimeoutError):
                await asyncio.wait_for(self._asked.wait(), self.reconcile_every)

    def on_event(self, event: Event) -> None:
        match event:
            case events.OrdersUpdate(orders, history):
                self._heard_push = self._heard_push or not history
                for order in orders:
                    self._found_news = self._found_news or (history and self._is_news(order))
                    self._track(order)
            case events.FillsUpdate(fills):
                self.markets_seen.update(dict.fromkeys(fill.market for fill in fills))
            case events.PositionsUpdate(positions):
                self.markets_seen.update(dict.fromkeys(position.market for position in positions))

    def _is_news(self, order: Order) -> bool:
        held = self.open_orders.get(order.key)
        return order.is_open if held is None else (held.status, held.filled) != (order.status, order.filled)

    def _track(self, order: Order) -> None:
        self.markets_seen[order.market] = None
        for table, belongs in ((self.open_orders, order.is_open), (self._unconfirmed, order.status == ENDED_UNSEEN)):
            if belongs:
                table[order.key] = order
            else:
                table.pop(order.key, None)

    async def _reconcile(self) -> None:
        self._found_news = self._heard_push = False
        self.report(events.LoadStarted(self.clock.now()))
        await self.load()
        for key, order in list(self._unconfirmed.items()):
            await self.confirm(order)
            self._unconfirmed.pop(key, None)
