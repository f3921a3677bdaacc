"""Clear Street Studio: a US broker's account activity. It has no market data."""

import re

from tui.model.market import Market
from tui.net.rules import Limit, Route, Rules
from tui.settings.schema import Option, VenueSchema
from tui.venues.venue import Venue

# Assumed: every amount is in US dollars. No field names a currency.
CURRENCY = "USD"

_SYMBOL = re.compile(r"[A-Za-z0-9][A-Za-z0-9 ./+$#*=^-]{0,31}")
_READS = ("", "/orders", "/orders/{}", "/trades", "/positions", "/pnl-details", "/pnl-summary")


def _urls(host: str) -> dict[str, str]:
    return {
        "rest_url": f"https://{host}/studio/v2",
        "ws_url": f"wss://{host}/studio/v2/ws",
        "auth_url": "https://auth.clearstreet.io/oauth/token",
    }


def market_of(symbol: str) -> Market:
    """The spaces inside an OSI option symbol count, so they stay."""
    name = symbol.strip().upper()
    return Market("clearstreet", name, name, name, CURRENCY, kind="equity")


def _message_kind(message: dict[str, object]) -> object:
    payload = message.get("payload")
    return payload.get("type") if isinstance(payload, dict) else None


VENUE = Venue(
    schema=VenueSchema(
        name="clearstreet",
        title="Clear Street",
        environments={
            "production": _urls("api.clearstreet.io"),
            "sandbox": _urls("sandbox-api.clearstreet.io"),
            "demo": _urls("demo-api.clearstreet.io"),
        },
        options={
            "account": Option("", "Account ids or numbers, separated by commas. Default: all."),
            # Assumed: sandbox and demo tokens have the same audience as production.
            "audience": Option("https://api.clearstreet.io", "The token's audience, as in the credentials file."),
        },
        credentials={"api_key": "Client id", "api_secret": "Client secret"},
        key_advice="Clear Street has no read-only credentials: they can do all that their user can, trading included. "
        "Make them as the user with the fewest permissions.",
    ),
    package=__name__,
    rules=Rules(
        routes=(
            Route("", "POST", "auth_url"),
            Route("/accounts"),
            *(Route("/accounts/{}" + path) for path in _READS),
        ),
        messages=frozenset({"subscribe-activity"}),
        message_kind=_message_kind,
        # Assumed: the limit on `/orders` is the tightest that a read meets.
        requests=Limit(10, 1),
        default_wait=10.0,
    ),
    unlisted_market=lambda symbol: market_of(symbol) if _SYMBOL.fullmatch(symbol.strip()) else None,
)
