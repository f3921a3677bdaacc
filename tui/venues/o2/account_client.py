"""An O2 account, read from its public address."""

from contextlib import aclosing, suppress

from tui.model import events
from tui.model.account import Order
from tui.model.errors import FeedError
from tui.model.events import Event
from tui.model.market import Market
from tui.net.causes import BadReply
from tui.net.gateway import Request
from tui.net.socket import Socket
from tui.venues.common.account_client import AccountClient
from tui.venues.common.link import Link
from tui.venues.o2 import complaints
from tui.venues.o2.account_decoder import LAST_BALANCE, UNPLACED
from tui.venues.o2.address import address_digits, find_trade_account
from tui.venues.o2.fills import FIRST_FILLS, FillReader
from tui.venues.o2.line import Line
from tui.venues.o2.pages import pages
from tui.venues.o2.units import assets_of

_PAGE = 200
_SMALL_PAGE = 25
_MOST_MISSED_ORDERS = 2000
_FIRST_FILLS_SECONDS = 3.0
_COVERED = (
    f"The latest {FIRST_FILLS} fills and {_PAGE} orders of each market, and all since. O2's fills name no order or fee."
)


class Client(AccountClient):
    verdict = staticmethod(complaints.verdict)

    def __init__(self, link: Link) -> None:
        super().__init__(link)
        self._account = ""
        self._newest_fills: dict[str, str | None] = {}
        self._newest_orders: dict[str, str | None] = {}
        self._listing_doubted = False
        self._loaded_before = False

    async def connect(self) -> None:
        digits = address_digits(str(self.settings.options["account"]))
        self._account = self._account or await find_trade_account(self, digits)
        await self.link.markets.load()
        self._fills = FillReader(self, self._account, self._newest_fills)
        self._identities = [{"ContractId": self._account}]
        self._line = Line(await self.open_socket(self.settings.urls["ws_url"], tag=self._account))
        self.spawn(self._fills.run())
        for stream in ("orders", "balances", "nonce"):
            await self._line.send(f"subscribe_{stream}", identities=self._identities)
        await self._line.ping()

    async def leave(self) -> None:
        await self._line.send("unsubscribe_orders")
        for stream in ("balances", "nonce"):
            await self._line.send(f"unsubscribe_{stream}", identities=self._identities)

    async def ping(self, socket: Socket) -> None:
        await self._line.ping()

    def on_event(self, event: Event) -> None:
        super().on_event(event)
        match event:
            case events.Pong():
                self._line.note_pong()
            case events.Signal(name) if name == UNPLACED:
                self._listing_doubted = True
                self.reconcile_soon()
            case events.OrdersUpdate(orders, history=False):
                for order in orders:
                    if order.filled or order.status == "filled":
                        self._fills.expect(self.link.listing.by_key[order.market].native)

    async def load(self) -> None:
        await self.link.markets.load(fresh=self._listing_doubted)
        self._listing_doubted = False
        markets = list(self.link.listing)
        assets = list(assets_of(markets))
        for asset in assets:
            query = {"asset_id": asset, "contract": self._account}
            await self.fetch(Request("/v1/balance", query, tag=LAST_BALANCE if asset == assets[-1] else ""))
        keys = [("", market.key, order_id) for market in markets for order_id in await self._load_orders(market)]
        self.report(events.OpenOrdersListed(frozenset(keys)))
        await self._load_fills(markets)
        if not self._loaded_before:
            self._loaded_before = True
            self.notes.cover(_COVERED)
            self.spawn(self._load_nonce())

    async def confirm(self, order: Order) -> None:
        if market := self.link.listing.by_key.get(order.market):
            try:
                await self.fetch(Request("/v1/order", {"market_id": market.native, "order_id": order.id}))
            except BadReply as error:
                if error.reply.status >= 500:
                    raise

    async def _load_orders(self, market: Market) -> list[str]:
        """Returns ids, among which are all that are open."""
        request = Request("/v1/orders", {"market_id": market.native, "contract": self._account})
        try:
            ids, whole = await self._load_recent_orders(market.native, request)
            if not whole:
                request = Request(request.path, {**request.query, "is_open": "true"})
                async for page in pages(self, request, _PAGE, "start_order_id"):
                    ids += page
        except BadReply as error:
            if complaints.code_of(error.reply) not in complaints.MARKET_CLOSED:
                raise
            self.report(events.VenueError(f"{market.symbol}: {error.cause}"))
            self.notes.lack("orders", market.key, f"The orders of {market.symbol} were not loaded: {error.cause}")
            return [order.id for order in self.open_orders.values() if order.market == market.key]
        self.notes.have("orders", market.key)
        return ids

    async def _load_recent_orders(self, market_id: str, request: Request) -> tuple[list[str], bool]:
        """Goes back to the newest of the last load, for those that came and went unseen. Tells if that was all."""
        known = self._newest_orders.get(market_id)
        count, most = (_SMALL_PAGE, _MOST_MISSED_ORDERS) if known else (_PAGE, _PAGE)
        ids: list[str] = []
        whole = True
        async with aclosing(pages(self, request, count, "start_order_id")) as walk:
            async for page in walk:
                ids += page
                if known in page or len(ids) >= most:
                    whole = len(page) < count
                    break
        self._newest_orders[market_id] = ids[0] if ids else known
        return ids, whole

    async def _load_fills(self, markets: list[Market]) -> None:
        for market in sorted(markets, key=lambda market: market.key not in self.markets_seen):
            if market.key in self.markets_seen:
                self._fills.ask(market.native)
            else:
                self._fills.note_untraded(market.native)
        # A long history may finish loading behind a live account. What an outage hid may not.
        await self._fills.catch_up(None if self._loaded_before and not self.data_flowed else _FIRST_FILLS_SECONDS)

    async def _load_nonce(self) -> None:
        with suppress(FeedError):
            await self.fetch(Request("/v1/accounts", {"trade_account_id": self._account}))
