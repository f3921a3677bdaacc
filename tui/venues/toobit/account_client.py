"""Toobit's account: a socket for each listen key, then the lists of the three products."""

import asyncio
from functools import partial
from urllib.parse import quote

from tui.model import events
from tui.model.account import Order
from tui.model.errors import FeedError, Refused
from tui.model.events import Event
from tui.net.causes import KeyRefused
from tui.venues.common.account_client import AccountClient
from tui.venues.common.account_notes import Table
from tui.venues.common.link import Link
from tui.venues.toobit.account_decoder import KEY_EXPIRING, UNLISTED, WITHHELD
from tui.venues.toobit.account_history import History, list_type
from tui.venues.toobit.account_lists import HEAVY, Keys, Lists
from tui.venues.toobit.account_rows import NOT_IN_EFFECT
from tui.venues.toobit.connection import Connection, gravest
from tui.venues.toobit.listen_keys import ListenKeys
from tui.venues.toobit.products import PRODUCTS, SPOT, Product
from tui.venues.toobit.signing import Signer

_LOOK_FOR_LISTING_SECONDS = 150.0
_FUTURES_ORDERS = "/api/v1/futures/openOrders"
_PLANS = {"STOP": "trigger orders", "STOP_PROFIT_LOSS": "TP/SL orders"}
_COVERED = (
    "Futures: ended orders of the last 3 days, and the recent fills of their markets and of open positions."
    " Spot: recent fills; Toobit lists no ended spot orders."
)


class Client(Connection, AccountClient):
    def __init__(self, link: Link) -> None:
        super().__init__(link)
        self._keys: ListenKeys | None = None
        self._history = History(self)
        self._unlisted: dict[str, float] = {}
        """Symbols that the market list lacked, and when each was first met."""
        self._withheld: set[tuple[Table, str]] = set()

    async def run(self) -> None:
        try:
            await super().run()
        except asyncio.CancelledError:
            if self._keys and self.settings.options["close_listen_key"]:
                await self._keys.close()
            raise

    async def connect(self) -> None:
        self._signer = Signer(self, await self.link.credentials())
        self._lists = Lists(self, self._signer)
        self._history.start(self._lists)
        # Without the market list no contract can be turned into coins.
        await self.link.markets.load()
        await self._signer.set_clock()
        self._keys = keys = ListenKeys(self, self._signer)
        await keys.create()
        for key, product in {key: product for product, key in keys.by_product.items()}.items():
            url = f"{self.settings.urls['ws_url']}/api/v1/ws/{quote(key, safe='')}"
            try:
                await self.open_socket(url, private=True, tag=product.account)
            except KeyRefused:
                # The API key was accepted a moment ago, so this is worth another listen key.
                raise FeedError(f"Toobit's socket refused the listen key for {product.title}") from None
        self.spawn(keys.keep_alive())
        self.spawn(self._history.follow_fills())

    async def load(self) -> None:
        await self._refresh_markets()
        listed = {(table, symbol) for table, symbol in self._withheld if symbol in self.link.listing.by_native}
        self._withheld -= listed
        for table, symbol in listed:
            self.notes.have(table, symbol)
        outcomes = await asyncio.gather(*map(self._load_product, PRODUCTS), return_exceptions=True)
        if errors := [outcome for outcome in outcomes if outcome is not None]:
            raise next((error for error in errors if isinstance(error, Refused)), errors[0])
        if not self._lists.given:
            raise gravest(self._lists.forget_lacking())
        await self._history.load_fills()
        self.notes.cover(self._covered())

    async def confirm(self, order: Order) -> None:
        await self._history.confirm(order)

    def on_event(self, event: Event) -> None:
        super().on_event(event)
        self._history.hear(event)
        match event:
            case events.OrdersUpdate(orders, history=False) if any(o.reason == NOT_IN_EFFECT for o in orders):
                self.reconcile_soon()
            case events.Signal(name) if name == KEY_EXPIRING and self._keys:
                self._keys.extend_soon()
            case events.Signal(name, (what, str(symbol))) if name == WITHHELD:
                table: Table = "fills" if what == "fill" else "positions"
                self._withheld.add((table, symbol))
                self.notes.lack(table, symbol, f"{symbol} is left out: the market list gives no contract size")
            case events.Signal(name, str(symbol)) if name == UNLISTED and symbol not in self._unlisted:
                self._unlisted[symbol] = asyncio.get_running_loop().time()
                self.reconcile_soon()

    async def _refresh_markets(self) -> None:
        """The list is large, so a symbol that it lacks is looked for only briefly. It may have been delisted."""
        since = asyncio.get_running_loop().time() - _LOOK_FOR_LISTING_SECONDS
        listed = self.link.listing.by_native
        try:
            await self.link.markets.load(any(met > since and s not in listed for s, met in self._unlisted.items()))
        except Refused:
            raise
        except FeedError as error:
            self.report(events.VenueError(error.cause))

    async def _load_product(self, product: Product) -> None:
        if product is SPOT:
            await self._load_whole(product, "balances", "/api/v1/account")
        else:
            await self._load_whole(product, "balances", "/api/v1/futures/balance")
            await self._load_whole(product, "positions", "/api/v1/futures/positions")
        keys: Keys = set()
        unread = await self._load_open_orders(product, keys)
        own = [order for order in self.open_orders.values() if order.account == product.account]
        # A list that was not read says nothing of the orders that the stream has shown.
        keys |= {order.key for order in own if list_type(order) in unread}
        if product is not SPOT:
            await self._history.load_orders(product, [order for order in own if order.key not in keys])
        self.report(events.OpenOrdersListed(frozenset(keys), product.account))
        if product is SPOT:
            await self._history.load_spot_fills()
            await self._history.settle_spot_orders()

    async def _load_whole(self, product: Product, table: Table, path: str) -> None:
        read = partial(self._signer.read, path, product.query, HEAVY)
        await self._lists.attempt(table, f"{product.title} {table}", read)

    async def _load_open_orders(self, product: Product, keys: Keys) -> set[str]:
        """Returns the types of order whose list this account is not given."""

        async def read(table: Table | None, what: str, path: str, **query: str) -> bool:
            pages = partial(self._lists.open_orders, path, product.query | query, keys)
            return await self._lists.attempt(table, f"{product.title} {what}", pages)

        path = "/api/v1/spot/openOrders" if product is SPOT else _FUTURES_ORDERS
        ordinary = await read("orders", "open orders", path)
        unread = set() if ordinary else {"LIMIT"}
        for kind, what in _PLANS.items() if product is not SPOT else ():
            if await read(None, f"{what} (v2)", "/api/v2/futures/open-algo-orders", stopCategory=kind):
                self.notes.have("orders", f"{product.title} {what}")
            elif not await read("orders", what, _FUTURES_ORDERS, type=kind):
                unread.add(kind)
        return unread

    def _covered(self) -> str:
        cut = " The oldest of a long history is left out." if self._lists.cut_short else ""
        lacking = f" Not given to this key: {', '.join(self._lists.lacking)}." if self._lists.lacking else ""
        return _COVERED + cut + lacking
