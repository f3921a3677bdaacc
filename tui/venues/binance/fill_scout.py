"""Says where to look for fills. Binance lists them only market by market, and each list costs weight."""

from collections.abc import Iterable
from decimal import Decimal

from tui.model.account import Balance
from tui.model.catalog import Listing

_USUAL_QUOTES = ("USDT", "USD", "USDC", "FDUSD", "BTC")


class FillScout:
    """A fill changes the totals of both assets of its market, so the balances show where there may be one."""

    def __init__(self, listing: Listing) -> None:
        self._listing = listing
        self._totals: dict[str, Decimal] = {}
        self._moved: set[str] = set()

    def hear(self, balances: Iterable[Balance]) -> None:
        for balance in balances:
            if balance.total is not None and balance.total != self._totals.get(balance.asset, 0):
                self._totals[balance.asset] = balance.total
                self._moved.add(balance.asset)

    def take_guesses(self, first: bool) -> list[str]:
        """Symbols, likeliest first. At first an asset may have been bought with a quote that is now all spent."""
        moved, self._moved = self._moved, set()
        quotes = moved | set(_USUAL_QUOTES[:2]) if first else moved
        markets = [market for market in self._listing if market.base in moved and market.quote in quotes]
        rank = {quote: place for place, quote in enumerate(_USUAL_QUOTES)}
        markets.sort(key=lambda market: (market.quote not in moved, rank.get(market.quote, len(rank))))
        return [market.native for market in markets]
