"""Toobit: spot, and USDT-M and USDC-M perpetuals."""

from tui.net.rules import Limit, Route, Rules
from tui.settings.schema import Option, VenueSchema
from tui.venues.venue import MarketList, Venue

_READS = (
    "/api/v1/exchangeInfo",
    "/api/v1/time",
    "/quote/v1/klines",
    "/quote/v1/ticker/24hr",
    "/quote/v1/contract/ticker/24hr",
    "/quote/v1/markPrice",
    "/api/v1/futures/fundingRate",
    "/api/v1/futures/balance",
    "/api/v1/futures/positions",
    "/api/v1/futures/openOrders",
    "/api/v1/futures/historyOrders",
    "/api/v1/futures/userTrades",
    "/api/v2/futures/open-algo-orders",
    "/api/v1/account",
    "/api/v1/account/trades",
    "/api/v1/spot/openOrders",
)
_LISTEN_KEYS = ("/api/v1/listenKey", "/api/v1/userDataStream")


def _message_kind(message: dict[str, object]) -> object:
    """A ping or a pong has no event, and is named by its only key."""
    return message.get("event") or (next(iter(message)) if message.keys() in ({"ping"}, {"pong"}) else None)


VENUE = Venue(
    schema=VenueSchema(
        name="toobit",
        title="Toobit",
        environments={"production": {"rest_url": "https://api.toobit.com", "ws_url": "wss://stream.toobit.com"}},
        options={
            "book_stream": Option(
                "diffDepth", "diffDepth sends changes; depth sends the whole book each time.", ("diffDepth", "depth")
            ),
            "close_listen_key": Option(
                False, "Close the account's listen keys on exit. This cuts off your other programs on the account."
            ),
        },
        credentials={"api_key": "API key", "api_secret": "Secret key"},
        key_advice="A new key is read-only, and that is all it needs. Leave every other permission off.",
    ),
    package=__name__,
    rules=Rules(
        routes=(
            *(Route(path) for path in _READS),
            *(Route(path, method) for path in _LISTEN_KEYS for method in ("POST", "PUT", "DELETE")),
        ),
        # `cancel` ends a subscription. The socket takes no orders.
        messages=frozenset({"sub", "cancel", "ping", "pong"}),
        message_kind=_message_kind,
        requests=Limit(3000, 60),
        # Evenly spaced, so that a new book never waits long and delays on the way do not bunch six into a second.
        # Toobit allows 5 a second. The fifth of a new market, its second snapshot, must go within the hold.
        socket_messages=Limit(1, 0.24),
    ),
    intervals=("1m", "5m", "15m", "30m", "1h", "2h", "4h", "6h", "12h", "1d"),
    market_list=MarketList("/api/v1/exchangeInfo"),
    domains=("toobit.com",),
)
