"""O2: an on-chain spot order book on the Fuel network."""

from tui.net.rules import Limit, Route, Rules
from tui.settings.schema import Option, VenueSchema
from tui.venues.venue import MarketList, Venue

PING = "PING"
VIEW_SECONDS = {"100ms": 0.1, "500ms": 0.5, "1s": 1.0, "3s": 3.0}

_READS = ("markets", "markets/ticker", "trades", "bars", "accounts", "balance", "orders", "order", "trades_by_account")
_STREAMS = ("depth", "depth_view", "trades", "orders", "balances", "nonce")


def _urls(host: str) -> dict[str, str]:
    return {"rest_url": f"https://{host}", "ws_url": f"wss://{host}/v1/ws"}


VENUE = Venue(
    schema=VenueSchema(
        name="o2",
        title="O2",
        environments={
            "mainnet": _urls("api.o2.app"),
            "testnet": _urls("api.testnet.o2.app"),
            "devnet": _urls("api.devnet.o2.app"),
        },
        options={
            "account": Option("", "A public address or trade account id. Never a private key."),
            "depth_view": Option(
                "off", "For slow links: whole books at this pace, in place of every change.", ("off", *VIEW_SECONDS)
            ),
            "audit_every": Option(15, "Seconds between fresh snapshots of a busy book. 0 turns them off."),
            "trade_side": Option("maker", "Whose side a public trade names.", ("maker", "taker", "taker_on_socket")),
        },
    ),
    package=__name__,
    rules=Rules(
        routes=tuple(Route(f"/v1/{path}") for path in _READS),
        messages=frozenset({PING, *(f"{verb}_{name}" for verb in ("subscribe", "unsubscribe") for name in _STREAMS)}),
        message_kind=lambda message: message.get("action"),
        # Assumed: reads have no published limit. Half of this stays under the 5 a second of the routes that have one.
        requests=Limit(10, 1.1),
        # Assumed: the socket has no limit of its own.
        socket_messages=Limit(10, 1.1),
        default_wait=4.0,
    ),
    intervals=("1m", "3m", "5m", "15m", "30m", "1h", "2h", "4h", "6h", "8h", "12h", "1d"),
    market_list=MarketList("/v1/markets"),
)
