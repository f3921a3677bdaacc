"""Stabyl: a USD/NGN spot order book."""

from tui.model.market import Market
from tui.net.rules import Limit, Route, Rules
from tui.settings.schema import Option, VenueSchema
from tui.venues.venue import Venue

_READS = (
    "exchange/orderbook/{}/snapshot",
    "exchange/trades",
    "exchange/candles",
    "exchange/orders",
    "exchange/orders/{}",
    "wallets/balances/overview",
    "wallets/transactions",
)


def _urls(host: str) -> dict[str, str]:
    return {"rest_url": f"https://{host}/v1", "ws_url": f"wss://{host}/v1/ws"}


VENUE = Venue(
    schema=VenueSchema(
        name="stabyl",
        title="Stabyl",
        environments={"production": _urls("api.stabyl.com"), "staging": _urls("api-staging.stabyl.com")},
        options={"depth": Option(500, "Levels a side asked for in each REST snapshot.", (20, 50, 100, 200, 500))},
        credentials={"api_key": "API key"},
        key_advice=(
            "Stabyl says to keep keys in back-end jobs and secure internal tools, and out of desktop or "
            "user-controlled code. Market data needs no key. If you add one, give it exchange-read and "
            "wallet-read access only."
        ),
    ),
    package=__name__,
    rules=Rules(
        routes=tuple(Route(f"/partner/{path}") for path in _READS),
        messages=frozenset({"subscribe", "unsubscribe"}),
        message_kind=lambda message: message.get("type"),
        # Assumed: Stabyl publishes no limit.
        requests=Limit(300, 60),
    ),
    intervals=("1m", "5m", "15m", "1h", "4h", "1d"),
    # Assumed: still the only pair. The fields of Stabyl's market list are not documented, so it is not read.
    fixed_markets=(Market("stabyl", "USD/NGN", "USD_NGN", "USD", "NGN"),),
)
