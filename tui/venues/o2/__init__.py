"""O2: an on-chain spot order book on the Fuel network."""

from tui.net.rules import Limit, Rules
from tui.settings.schema import Option, VenueSchema
from tui.venues.venue import MarketList, Venue


def _urls(host: str) -> dict[str, str]:
    return {"rest_url": f"https://{host}", "ws_url": f"wss://{host}/v1/ws"}


VENUE = Venue(
    schema=VenueSchema(
        name="o2",
        title="O2",
        environments={"mainnet": _urls("api.o2.app"), "testnet": _urls("api.testnet.o2.app")},
        options={"account": Option("", "A public address or trade account id.")},
    ),
    package=__name__,
    rules=Rules(
        routes=(), messages=frozenset(), message_kind=lambda message: message.get("action"), requests=Limit(5, 1)
    ),
    intervals=("1m", "3m", "5m", "15m", "30m", "1h", "2h", "4h", "6h", "8h", "12h", "1d"),
    market_list=MarketList("/v1/markets"),
)
