"""Toobit: spot, and USDT-M and USDC-M perpetuals."""

from tui.net.rules import Limit, Rules
from tui.settings.schema import VenueSchema
from tui.venues.venue import MarketList, Venue

VENUE = Venue(
    schema=VenueSchema(
        name="toobit",
        title="Toobit",
        environments={"production": {"rest_url": "https://api.toobit.com", "ws_url": "wss://stream.toobit.com"}},
        credentials={"api_key": "API key", "api_secret": "Secret key"},
    ),
    package=__name__,
    rules=Rules(
        routes=(), messages=frozenset(), message_kind=lambda message: message.get("event"), requests=Limit(3000, 60)
    ),
    intervals=("1m", "5m", "15m", "30m", "1h", "2h", "4h", "6h", "12h", "1d"),
    market_list=MarketList("/api/v1/exchangeInfo"),
)
