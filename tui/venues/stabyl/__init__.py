"""Stabyl: a USD/NGN spot order book."""

from tui.model.market import Market
from tui.net.rules import Limit, Rules
from tui.settings.schema import VenueSchema
from tui.venues.venue import Venue


def _urls(host: str) -> dict[str, str]:
    return {"rest_url": f"https://{host}/v1", "ws_url": f"wss://{host}/v1/ws"}


VENUE = Venue(
    schema=VenueSchema(
        name="stabyl",
        title="Stabyl",
        environments={"production": _urls("api.stabyl.com"), "staging": _urls("api-staging.stabyl.com")},
        credentials={"api_key": "API key"},
    ),
    package=__name__,
    rules=Rules(
        routes=(), messages=frozenset(), message_kind=lambda message: message.get("type"), requests=Limit(120, 60)
    ),
    intervals=("1m", "5m", "15m", "1h", "4h", "1d"),
    fixed_markets=(Market("stabyl", "USD/NGN", "USD_NGN", "USD", "NGN"),),
)
