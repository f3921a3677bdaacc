"""What the stream does not replay: fills with their fees, and how orders ended while nobody listened."""

import asyncio
from collections.abc import Awaitable, Callable
from functools import partial
from typing import NoReturn

from tui.model import events
from tui.model.account import ENDED_UNSEEN, Order
from tui.model.errors import FeedError, Refused
from tui.model.events import Event
from tui.model.market import Market
from tui.venues.common.account_client import AccountClient
from tui.venues.common.account_notes import Table
from tui.venues.toobit.account_decoder import settling_tag
from tui.venues.toobit.account_lists import ENDED_ORDERS, Lists
from tui.venues.toobit.connection import is_lasting
from tui.venues.toobit.products import SPOT, Product, product_of

FILLS_EVERY = 5.0
_OVERLAP_SECONDS = 60.0
_DEFAULT_SPAN_SECONDS = 3 * 86_400.0
_ORDER_TYPES = {"LIMIT": "ended orders", "STOP": "ended trigger orders", "STOP_PROFIT_LOSS": "ended TP/SL orders"}
_SPOT_FILLS = "/api/v1/account/trades"
_ALL_SPOT_FILLS = "spot fills of all pairs at once"


class History:
    """It outlives connections, so each read starts near the newest row that the last one gave."""

    lists: Lists

    def __init__(self, client: AccountClient) -> None:
        self._client = client
        self._newest: dict[str, float] = {}
        self._traded: dict[str, None] = {}
        """Markets that may have fills which REST has not given yet."""
        self._reading_fills = asyncio.Lock()
        self._sizes: dict[tuple[str, ...], object] = {}
        self._spot_assets: dict[str, None] = {}
        self._vanished: dict[tuple[str, ...], Order] = {}

    def start(self, lists: Lists) -> None:
        self.lists = lists
        self._traded |= self._client.markets_seen

    def hear(self, event: Event) -> None:
        match event:
            case events.OrdersUpdate(orders):
                for order in orders:
                    self._vanished.pop(order.key, None)
                    if order.filled or order.status == ENDED_UNSEEN:
                        self._traded[order.market] = None
            case events.FillsUpdate(fills, history=False):
                self._traded |= dict.fromkeys(fill.market for fill in fills)
            case events.PositionsUpdate(positions):
                self._traded |= dict.fromkeys(p.market for p in positions if self._sizes.get(p.key) != p.quantity)
                self._sizes |= {position.key: position.quantity for position in positions}
            case events.BalancesUpdate(balances):
                self._spot_assets |= dict.fromkeys(row.asset for row in balances if row.account == SPOT.account)

    async def load_orders(self, product: Product, missing: list[Order]) -> None:
        """`missing` have left the open list. The history goes by when an order was placed, so it must reach them."""
        for kind, words in _ORDER_TYPES.items():
            name = f"{product.title} {words}"
            placed = [order.created for order in missing if order.created and list_type(order) == kind]
            query = {**product.query, "type": kind, **self._since(name, *placed)}
            await self._extra("orders", name, partial(self.lists.ended_orders, query))

    async def load_spot_fills(self) -> None:
        read = partial(self.lists.fills, _SPOT_FILLS, self._since(_ALL_SPOT_FILLS))
        await self._extra("fills", _ALL_SPOT_FILLS, read)
        if _ALL_SPOT_FILLS in self.lists.lacking:
            # An order can come and go in an outage. Then only a changed balance hints at its pair.
            assets, self._spot_assets = self._spot_assets, {}
            self._traded |= dict.fromkeys(f"toobit:{a}/{quote}" for a in assets for quote in ("USDT", "USDC"))

    async def load_fills(self) -> None:
        """Of the markets that have traded. One that fails is tried again on the next round."""
        async with self._reading_fills:
            for key in list(self._traded):
                del self._traded[key]
                market = self._client.link.listing.by_key.get(key)
                if market and not await self._market_fills(market):
                    self._traded[key] = None

    async def follow_fills(self) -> NoReturn:
        """The stream gives no fees and can lose a fill, so REST is read soon after each trade."""
        while True:
            await asyncio.sleep(FILLS_EVERY)
            if self._client.data_flowed:
                await self.load_fills()

    async def confirm(self, order: Order) -> None:
        market, product = self._client.link.listing.by_key.get(order.market), product_of(order.market)
        if market is None:
            return
        if product is SPOT:
            # Its end is only inferred, so a second open list must lack it too.
            self._vanished[order.key] = order
            self._client.reconcile_soon()
        elif order.id.isdecimal() and f"{product.title} {_ORDER_TYPES[list_type(order)]}" not in self.lists.lacking:
            query = {**product.query, "symbol": market.native, "type": list_type(order)}
            await self._unless_refused(ENDED_ORDERS, {**query, "orderId": int(order.id) + 1, **_from(order.created)})

    async def settle_spot_orders(self) -> None:
        for key in {order.market for order in self._vanished.values()}:
            orders = [order for order in self._vanished.values() if order.market == key]
            if market := self._client.link.listing.by_key.get(key):
                query = {"symbol": market.native, **_from(min(order.created or 0 for order in orders))}
                await self._unless_refused(_SPOT_FILLS, query, settling_tag(orders))
            for order in orders:
                self._vanished.pop(order.key, None)

    async def _market_fills(self, market: Market) -> bool:
        product = product_of(market.key)
        path = _SPOT_FILLS if product is SPOT else "/api/v1/futures/userTrades"
        name = f"fills of {market.symbol}"
        query = {**product.query, "symbol": market.native, **self._since(name)}
        done = await self._extra("fills", name, partial(self.lists.fills, path, query))
        if product is SPOT and name in self.lists.given and _ALL_SPOT_FILLS in self.lists.lacking:
            self._client.notes.have("fills", _ALL_SPOT_FILLS)  # They come pair by pair instead.
        return done

    def _since(self, name: str, *others: float) -> dict[str, str | int]:
        """With no start, the venue chooses the span. An early one could be refused as too long."""
        start = min([self._newest.get(name, 0.0), *others])
        return _from(start) if start > self._client.clock.now() - _DEFAULT_SPAN_SECONDS else {}

    async def _extra(self, table: Table, name: str, read: Callable[[], Awaitable[list[float]]]) -> bool:
        """History never keeps the account from going live. False if it is worth another try."""

        async def read_and_note() -> None:
            self._newest[name] = max([*await read(), self._newest.get(name, 0.0)])

        try:
            await self.lists.attempt(table, name, read_and_note)
        except Refused:
            raise
        except FeedError as error:
            self._client.report(events.VenueError(f"{name} not loaded yet: {error.cause}"))
            return False
        return True

    async def _unless_refused(self, path: str, query: dict[str, str | int], tag: str = "") -> None:
        try:
            await self.lists.page(path, query, tag=tag)
        except FeedError as error:
            if not is_lasting(error):
                raise
            self._client.report(events.VenueError(f"how an order ended is not known: {error.cause}"))


def _from(time: float | None) -> dict[str, str | int]:
    return {"startTime": round((time - _OVERLAP_SECONDS) * 1000)} if time else {}


def list_type(order: Order) -> str:
    """The `type` of the futures lists that hold it."""
    if order.type in ("take_profit", "stop_loss", "trailing_stop", None):
        return "STOP_PROFIT_LOSS"
    return "STOP" if order.type == "stop" else "LIMIT"
