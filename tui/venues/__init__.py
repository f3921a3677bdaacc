"""The table of venues. A bare symbol belongs to the first that lists it."""

from tui.model.catalog import Catalog
from tui.model.market import Market
from tui.venues import binance, clearstreet, o2, stabyl, toobit
from tui.venues.venue import Venue

_TABLE = [
    stabyl.VENUE,
    binance.VENUE,
    toobit.VENUE,
    o2.VENUE,
    clearstreet.VENUE,
]

VENUES: dict[str, Venue] = {venue.name: venue for venue in _TABLE}
SCHEMAS = {name: venue.schema for name, venue in VENUES.items()}
DEFAULT_MARKET = "stabyl:USD/NGN"


def identify(catalog: Catalog, text: str) -> Market:
    """The market that a typed name means, among the lists loaded so far. Raises UnknownMarket."""
    venue, symbol = catalog.split(text)
    make = VENUES[venue].unlisted_market if venue else None
    return (make(symbol) if make else None) or catalog.resolve(text)
