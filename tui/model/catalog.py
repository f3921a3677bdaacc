"""The markets that each venue lists, and how typed names find them."""

import difflib
from collections.abc import Iterable, Iterator

from tui.model.errors import UserError
from tui.model.market import Market, venue_of
from tui.model.text import printable


def squash(name: str) -> str:
    """A name without letter case or separators, so that `btc-usdt` equals `BTC/USDT`."""
    return "".join(char for char in name.casefold() if char.isalnum())


class UnknownMarket(UserError):
    def __init__(self, text: str, suggestions: list[str]) -> None:
        remedy = f"Did you mean {', '.join(suggestions)}?" if suggestions else "`stabyl-tui markets` lists them all."
        super().__init__(f"Unknown market {printable(text, 60)!r}", remedy)
        self.suggestions = suggestions


class Listing:
    """One venue's markets."""

    def __init__(self) -> None:
        self.by_key: dict[str, Market] = {}
        self.by_native: dict[str, Market] = {}

    def replace(self, markets: Iterable[Market]) -> None:
        self.by_key = {market.key: market for market in markets}
        self.by_native = {market.native: market for market in self.by_key.values()}

    def find(self, symbol: str) -> Market | None:
        """An exact spelling wins over one that differs in separators."""
        for fold in (str.casefold, squash):
            wanted = fold(symbol)
            for market in self:
                if wanted and wanted in (fold(market.symbol), fold(market.native)):
                    return market
        return None

    def suggest(self, symbol: str) -> list[str]:
        return _nearest(symbol, self)

    def __iter__(self) -> Iterator[Market]:
        return iter(self.by_key.values())

    def __len__(self) -> int:
        return len(self.by_key)


class Catalog:
    def __init__(self, venues: Iterable[str]) -> None:
        self.listings = {venue: Listing() for venue in venues}

    def __iter__(self) -> Iterator[Market]:
        return (market for listing in self.listings.values() for market in listing)

    def get(self, key: str) -> Market | None:
        listing = self.listings.get(venue_of(key))
        return listing.by_key.get(key) if listing else None

    def split(self, text: str) -> tuple[str | None, str]:
        """The venue that `text` names, if any, and its symbol."""
        venue, _, symbol = text.strip().partition(":")
        venue = venue.strip().casefold()
        return (venue, symbol.strip()) if venue in self.listings else (None, text.strip())

    def resolve(self, text: str) -> Market:
        """A bare symbol belongs to the first venue that lists it."""
        venue, symbol = self.split(text)
        for name in [venue] if venue else self.listings:
            if market := self.listings[name].find(symbol):
                return market
        if venue:
            raise UnknownMarket(text, self.listings[venue].suggest(symbol) or _nearest(symbol, self))
        misspelt, _, rest = symbol.partition(":")
        for name in difflib.get_close_matches(misspelt.casefold(), self.listings, n=1):
            raise UnknownMarket(text, self.listings[name].suggest(rest) or [f"{name}:{rest}" if rest else name])
        raise UnknownMarket(text, _nearest(symbol, self))


def _nearest(symbol: str, markets: Iterable[Market], most: int = 3) -> list[str]:
    wanted = squash(symbol)[:60]
    keys: dict[str, list[str]] = {}
    for market in markets:
        keys.setdefault(squash(market.symbol), []).append(market.key)
    close = difflib.get_close_matches(wanted, keys, n=most, cutoff=0.7)
    begun = sorted((name for name in keys if wanted and name.startswith(wanted)), key=len)
    return [key for name in dict.fromkeys(close + begun) for key in keys[name]][:most]
