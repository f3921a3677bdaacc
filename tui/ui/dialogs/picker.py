"""Finds a market on any venue."""

from collections import Counter
from contextlib import suppress

from tui.model.catalog import UnknownMarket
from tui.model.errors import FeedError
from tui.model.market import Market, symbol_of, venue_of
from tui.ui import trust
from tui.ui.dialogs.chooser import Chooser
from tui.ui.row import Row
from tui.ui.search import Searchable, search
from tui.venues import VENUES, identify


class MarketPicker(Chooser[str]):
    """Closes with a market key."""

    def __init__(self) -> None:
        super().__init__("Markets", "btc usdt, toobit eth, clearstreet:AAPL", "open")
        self._loading = [name for name, venue in VENUES.items() if venue.has_market_data]
        self._failures: dict[str, FeedError] = {}
        self._suggestions: list[str] = []
        self._keys: list[str] = []
        self._names: list[Searchable] = []
        self._indexed: int | None = None

    def on_mount(self) -> None:
        for venue in self._loading:
            self.run_worker(self._load(venue))

    def find(self, typed: str) -> list[str]:
        hub = self.desk.feeds.hub
        if self._indexed != hub.stores.catalog_version:
            self._index()
        found = [self._keys[index] for index in search(typed, self._names)]
        self._suggestions = []
        venue, symbol = hub.catalog.split(typed)
        if venue and symbol and VENUES[venue].unlisted_market:
            with suppress(UnknownMarket):
                found = list(dict.fromkeys([identify(hub.catalog, typed).key, *found]))
        elif not found and typed.strip():
            try:
                found = [identify(hub.catalog, typed).key]
            except UnknownMarket as error:
                self._suggestions = error.suggestions
        return found

    def describe(self, choice: str, row: Row) -> None:
        market = self.desk.feeds.hub.definition(choice)
        row.left(market.symbol, min(26, row.room // 2), row.look.style("text", row.on, bold=True))
        row.gap().left(market.venue, 13)
        row.left(market.kind if VENUES[market.venue].has_market_data else "account only", 14, "muted")
        row.add("★ watched" if choice in self.desk.watchlist else "", "mine")

    def notes(self) -> list[tuple[str, str]]:
        notes = []
        if not self.matches:
            hint = f" Did you mean {', '.join(self._suggestions)}?" if self._suggestions else ""
            notes.append((f"No market matches.{hint}", "muted"))
        for venue in VENUES:
            if error := self._failures.get(venue):
                notes.append((f"No list from {VENUES[venue].title}: {trust.sentence(str(error))}", "warning"))
        if self._loading:
            notes.append((f"Loading markets from {', '.join(VENUES[name].title for name in self._loading)}…", "muted"))
        return notes

    async def _load(self, venue: str) -> None:
        try:
            await self.desk.feeds.load_markets(venue)
        except FeedError as error:
            self._failures[venue] = error
        self._loading = [other for other in self._loading if other != venue]
        self.search_again()

    def _index(self) -> None:
        """Watched markets first, then those in the most common quote assets and with the most pairs."""
        hub = self.desk.feeds.hub
        markets = list(hub.catalog)
        quotes, bases = Counter(market.quote for market in markets), Counter(market.base for market in markets)

        def prominence(market: Market) -> tuple[int, int]:
            return -quotes[market.quote], -bases[market.base]

        listed = (market.key for market in sorted(markets, key=prominence))
        self._keys = list(dict.fromkeys([*self.desk.watchlist, *listed]))
        self._names = [Searchable(symbol_of(key), f"{venue_of(key)} {self._kind(key)}") for key in self._keys]
        self._indexed = hub.stores.catalog_version

    def _kind(self, key: str) -> str:
        market = self.desk.feeds.hub.catalog.get(key)
        return market.kind if market else ""
