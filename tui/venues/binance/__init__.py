"""Binance Spot."""

from tui.net.rules import Limit, Route, Rules
from tui.settings.schema import Option, VenueSchema
from tui.venues.venue import MarketList, Venue

API_WEIGHTS = {
    "time": 1,
    "session.logon": 2,
    "session.status": 2,
    "userDataStream.subscribe": 2,
    "userDataStream.subscribe.signature": 2,
    "userDataStream.unsubscribe": 2,
    "userDataStream.start": 2,
    "userDataStream.ping": 2,
    "userDataStream.stop": 2,
    "account.status": 20,
    "openOrders.status": 80,
    "order.status": 4,
    "allOrders": 20,
    "myTrades": 20,
}
"""Every method that may be sent to the WebSocket API, with its weight. None trades or moves funds."""


def _urls(rest: str, streams: str, account: str) -> dict[str, str]:
    return {"rest_url": f"https://{rest}", "ws_url": f"wss://{streams}", "account_ws_url": f"wss://{account}/ws-api/v3"}


def _market_list_query(environment: str) -> dict[str, str]:
    """The filters shrink the answer from 17 MB to 2.5 MB. Binance.US does not document them."""
    return {} if environment == "us" else {"symbolStatus": "TRADING", "showPermissionSets": "false"}


VENUE = Venue(
    schema=VenueSchema(
        name="binance",
        title="Binance",
        environments={
            "production": _urls("data-api.binance.vision", "data-stream.binance.vision", "ws-api.binance.com"),
            "testnet": _urls(
                "testnet.binance.vision", "stream.testnet.binance.vision", "ws-api.testnet.binance.vision"
            ),
            "demo": _urls("demo-api.binance.com", "demo-stream.binance.com:9443", "demo-ws-api.binance.com"),
            "us": _urls("api.binance.us", "stream.binance.us:9443", "ws-api.binance.us:443"),
        },
        options={
            "depth": Option(1000, "Levels a side in each snapshot.", (100, 500, 1000, 5000)),
            "history_markets": Option("", "More markets to load your past fills from, separated by commas."),
            "close_listen_key": Option(
                False, "On Binance.US, close the listen key on exit. This cuts off your other programs on the account."
            ),
        },
        credentials={"api_key": "API key", "api_secret": "HMAC secret, or Ed25519 or RSA private key (PEM)"},
        key_advice="Make a key that can read and nothing else. Leave trading and withdrawals off.",
    ),
    package=__name__,
    rules=Rules(
        routes=tuple(
            Route(f"/api/v3/{path}") for path in ("exchangeInfo", "depth", "klines", "aggTrades", "ticker/24hr")
        ),
        messages=frozenset({"SUBSCRIBE", "UNSUBSCRIBE", *API_WEIGHTS}),
        message_kind=lambda message: message.get("method"),
        # Assumed: REST, the WebSocket API and the market-data host share one weight counter.
        requests=Limit(6000, 60),
        # Assumed: Binance.US still has the lower limit of its last published documentation.
        requests_in={"us": Limit(1200, 60)},
        used_weight_header="X-MBX-USED-WEIGHT-1M",
        # The limit of 5 messages a second is for market streams. The WebSocket API counts weight.
        private_socket_messages=Limit(25, 1),
    ),
    intervals=("1m", "3m", "5m", "15m", "30m", "1h", "2h", "4h", "6h", "8h", "12h", "1d"),
    market_list=MarketList("/api/v3/exchangeInfo", weight=20, query=_market_list_query, lifetime=6 * 3600),
    domains=("binance.com", "binance.us", "binance.vision"),
)
