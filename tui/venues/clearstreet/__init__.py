"""Clear Street Studio: a US broker's account activity. It has no market data."""

from tui.net.rules import Limit, Rules
from tui.settings.schema import Option, VenueSchema
from tui.venues.venue import Venue


def _urls(host: str) -> dict[str, str]:
    return {
        "rest_url": f"https://{host}/studio/v2",
        "ws_url": f"wss://{host}/studio/v2/ws",
        "auth_url": "https://auth.clearstreet.io/oauth/token",
    }


VENUE = Venue(
    schema=VenueSchema(
        name="clearstreet",
        title="Clear Street",
        environments={
            "production": _urls("api.clearstreet.io"),
            "sandbox": _urls("sandbox-api.clearstreet.io"),
            "demo": _urls("demo-api.clearstreet.io"),
        },
        options={"account": Option("", "Account ids or numbers, separated by commas. Default: all.")},
        credentials={"api_key": "Client id", "api_secret": "Client secret"},
    ),
    package=__name__,
    rules=Rules(routes=(), messages=frozenset(), message_kind=lambda message: None, requests=Limit(10, 1)),
)
