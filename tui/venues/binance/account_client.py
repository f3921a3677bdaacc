"""Binance's account. The events and every read come over the WebSocket API."""

import asyncio
from typing import cast

from tui.model import events
from tui.model.account import Order
from tui.model.errors import FeedError, Refused
from tui.model.events import Event
from tui.venues.binance.account_decoder import Answer, Decoder
from tui.venues.binance.api import Api, Declined
from tui.venues.binance.decoder import answer_to
from tui.venues.binance.fill_scout import FillScout
from tui.venues.binance.lifetime import leave_before_the_cut
from tui.venues.binance.signing import Signer
from tui.venues.binance.user_stream import UserStream
from tui.venues.common.account_client import AccountClient
from tui.venues.common.link import Link

_CONNECTION_WEIGHT = 2
_FILLS_A_PAGE = 500
_RECENT_ORDERS = 200
_MARKETS_AT_ONCE = 5
_MOST_GUESSES = 20


class Client(AccountClient):
    def __init__(self, link: Link) -> None:
        super().__init__(link)
        self._keys = cast(Decoder, link.decoder).keys
        self._scout = FillScout(link.listing)
        self._due: dict[str, None] = {}
        """Symbols whose fills are to be loaded. One stays until that has been done."""
        self._last_fill: dict[str, int] = {}
        """By symbol. Only queries move it, so a fill that the stream lost is never skipped."""
        self._stream: UserStream | None = None

    async def connect(self) -> None:
        self._stream = None
        credentials = await self.link.credentials()
        # Checking an RSA key takes long enough to hold up the screen.
        signer = await asyncio.to_thread(Signer, credentials.api_secret)
        try:
            await self.link.markets.load()
        except FeedError as error:
            self.report(events.VenueError(f"markets keep Binance's spelling: {error.cause}"))
        await self.link.gateway.budget.spend(_CONNECTION_WEIGHT)
        self.spawn(leave_before_the_cut(self))
        socket = await self.open_socket(self.settings.urls["account_ws_url"], private=True)
        self._api = Api(self, socket, credentials.api_key, signer)
        self._stream = UserStream(self, self._api)
        await self._api.call_extra("time")
        await self._stream.open(signer.can_log_on)
        self._due.update(dict.fromkeys([*self._keys, *self._named_symbols()]))

    async def leave(self) -> None:
        if self._stream:
            await self._stream.close()

    async def load(self) -> None:
        if self._stream:
            await self._stream.check()
        await self._api.call("account.status")
        await self._api.call("openOrders.status")
        guesses = self._scout.take_guesses(first=not self._last_fill)
        unseen = [symbol for symbol in guesses if symbol not in self._keys][:_MOST_GUESSES]
        self._due.update({symbol: None for symbol in guesses if symbol in self._keys or symbol in unseen})
        due = list(self._due)
        for start in range(0, len(due), _MARKETS_AT_ONCE):
            loads = map(self._load_market, due[start : start + _MARKETS_AT_ONCE])
            for failure in await asyncio.gather(*loads, return_exceptions=True):
                if failure:
                    raise failure
        self._report_coverage()

    async def confirm(self, order: Order) -> None:
        symbol = next(symbol for symbol, key in self._keys.items() if key == order.market)
        if order.id.isdecimal():
            await self._api.call_extra("order.status", {"symbol": symbol, "orderId": int(order.id)})

    def on_event(self, event: Event) -> None:
        super().on_event(event)
        match event:
            case events.BalancesUpdate(balances):
                self._scout.hear(balances)
            case events.OrdersUpdate(rows) | events.FillsUpdate(rows) if rows:
                markets = {row.market for row in rows}
                self._due.update({symbol: None for symbol, key in self._keys.items() if key in markets})
            case events.Signal(name, Answer() as answer) if name == answer_to(None) and answer.status != 200:
                self._heed_unasked(answer)

    def _heed_unasked(self, answer: Answer) -> None:
        """An error with no id, such as the one that follows a revoked key."""
        failure = self._api.failure(answer, "a request")
        if isinstance(failure, Refused):
            self.end(failure)
        else:
            self._api.complain_once(failure)

    async def _load_market(self, symbol: str) -> None:
        try:
            await self._load_fills(symbol)
        except Declined as error:
            self._api.complain_once(error)
            self.notes.lack("fills", symbol, f"The fills of {symbol} were not loaded: {error.cause}")
        else:
            self.notes.have("fills", symbol)
        if symbol in self._keys:
            answer = await self._api.attempt("allOrders", {"symbol": symbol, "limit": _RECENT_ORDERS})
            if not isinstance(answer, FeedError):
                self.notes.have("orders", symbol)
            else:
                self.notes.lack("orders", symbol, f"The ended orders of {symbol} were not loaded: {answer.cause}")
                if not isinstance(answer, Declined):
                    return
        self._due.pop(symbol, None)

    async def _load_fills(self, symbol: str) -> None:
        """The first time, the latest page. After that, every page since."""
        while True:
            first = self._last_fill.get(symbol)
            since = {} if first is None else {"fromId": first}
            ids = await self._api.call("myTrades", {"symbol": symbol, "limit": _FILLS_A_PAGE, **since})
            # From the last one again: the two sides of a self-trade share an id, and a page can part them.
            self._last_fill[symbol] = max([*ids, first or 0])
            if len(ids) < _FILLS_A_PAGE or first in (None, self._last_fill[symbol]):
                return

    def _named_symbols(self) -> list[str]:
        names = filter(None, map(str.strip, str(self.settings.options["history_markets"]).split(",")))
        found = {name: self.link.listing.find(name.removeprefix("binance:")) for name in names}
        for name in (name for name, market in found.items() if market is None):
            self.report(events.VenueError(f"history_markets names an unknown market: {name}"))
        return [market.native for market in found.values() if market]

    def _report_coverage(self) -> None:
        listed = self.link.listing.by_native
        names = ", ".join(sorted(listed[s].symbol if s in listed else s for s in self._last_fill)) or "no market"
        text = (
            f"The open orders, and up to {_FILLS_A_PAGE} earlier fills and {_RECENT_ORDERS} orders each in {names}. "
            "The setting history_markets adds more."
        )
        self.notes.cover(text)
