"""Binance Spot: REST, the market streams and the WebSocket API."""

from tui.simulator.account.account import Account
from tui.simulator.account.records import Event
from tui.simulator.binance import keys as key_types
from tui.simulator.binance import market_wire as wire
from tui.simulator.binance.account_queries import ACCOUNT_QUERIES
from tui.simulator.binance.api import API_PATH, Api
from tui.simulator.binance.queries import PUBLIC_QUERIES
from tui.simulator.binance.rules import NEWER_PARAMS, SIGNATURE_PARAMS, Params, error, weight
from tui.simulator.binance.session import Session
from tui.simulator.binance.streams import Streams
from tui.simulator.binance.user_stream import UserStream
from tui.simulator.calls import Call, Json, Refusal, Reply, milliseconds
from tui.simulator.connection import Connection, Socket
from tui.simulator.face import Face, World
from tui.simulator.limits import OverLimit, SlidingLimit
from tui.simulator.market.listing import Listing
from tui.simulator.market.market import Market
from tui.simulator.market.records import Update

QUERIES = PUBLIC_QUERIES | ACCOUNT_QUERIES
LISTEN_KEY_STEPS = {"POST": "start", "PUT": "ping", "DELETE": "stop"}
BALANCES = {"USDT": "184250", "BTC": "2.4", "ETH": "38", "SOL": "2600", "BNB": "4.5", "PEPE": "250000000"}


class BinanceFace(Face):
    name = "binance"
    request_limit = (6000, 60)
    ban_seconds = 120
    listings = (
        Listing("BTC/USDT", "91500", "0.01", "0.00001", "0.05", levels=1300, edit_rate=50, trade_rate=3),
        Listing("ETH/USDT", "3120", "0.01", "0.0001", "1.2", levels=400, spacing=4, edit_rate=25, trade_rate=2),
        Listing("SOL/USDT", "138.5", "0.01", "0.001", "90", levels=200, edit_rate=15, trade_rate=1.5),
        Listing("PEPE/USDT", "0.00001042", "0.00000001", "1", "2000000000", levels=120, trade_rate=1),
        Listing("ETH/BTC", "0.0341", "0.00001", "0.0001", "6", levels=100, edit_rate=4),
        Listing("BNB/USDT", "872", "0.01", "0.001", "3", levels=120, spacing=3, edit_rate=4),
        Listing("XRP/USDT", "2.085", "0.0001", "0.1", "4000", levels=120, edit_rate=4),
        Listing("DOGE/USDT", "0.1412", "0.00001", "1", "50000", levels=120, edit_rate=4),
    )

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self.by_name: dict[str, Market] = {}
        self.key_type: key_types.KeyType = "hmac"  # which key `environment` hands out; all three are accepted
        self.user_stream = UserStream(self)
        self._us = False
        self._api = Api(self)
        self._streams = Streams(self)
        self._attempts = SlidingLimit(300, 300)

    # Binance's own faults and switches

    @property
    def us(self) -> bool:
        """Behave as Binance.US: listen keys only, HMAC only, lower weights and slower pings."""
        return self._us

    @us.setter
    def us(self, us: bool) -> None:
        self._us = us
        self.limit.weight = 1200 if us else self.request_limit[0]

    def server_shutdown(self, socket: Socket | None = None, notice: float = 10.0) -> None:
        """Announce a shutdown, and cut those connections `notice` seconds later."""
        now = self.now()
        for connection in self.faults.affected("server_shutdown", socket):
            event = {"e": "serverShutdown", "E": milliseconds(now), "T": milliseconds(now + notice)}
            self.send(connection, _wrapped(connection, "!serverShutdown", event))
            connection.state.life = connection.age + notice

    def cut_at_24_hours(self, socket: Socket | None = None) -> None:
        """Close the connections now, as happens by itself when they are a day old."""
        for connection in self.faults.affected("cut_at_24_hours", socket):
            connection.close(1001)

    def terminate_event_stream(self) -> None:
        """End every user data subscription with `eventStreamTerminated`."""
        self.faults.effects["terminate_event_stream"] += self.user_stream.terminate_all()

    def expire_listen_key(self) -> None:
        self.faults.effects["expire_listen_key"] += self.user_stream.expire_listen_key()

    # The account

    def open_accounts(self) -> None:
        self.add_account(BALANCES, ("BTC/USDT", "ETH/USDT", "SOL/USDT"))

    def account_changed(self, account: Account, event: Event) -> None:
        self.user_stream.publish(event)

    def key_revoked(self) -> None:
        # Assumed: a revoked key ends its event streams, and says so.
        self.user_stream.terminate_all()
        self.user_stream.expire_listen_key()

    def check_key(self, api_key: object) -> key_types.KeyType:
        key_type = key_types.type_of(api_key)
        if key_type is None or self.faults.key_revoked or (self.us and key_type != "hmac"):
            raise error(-2015, key_types.REFUSED, 401)
        return key_type

    # Markets

    def list_market(self, listing: Listing) -> Market:
        market = super().list_market(listing)
        self.by_name[wire.name(market)] = market
        return market

    def named(self, name: object) -> Market:
        if not isinstance(name, str) or name not in self.by_name:
            raise error(-1121, "Invalid symbol.")
        return self.by_name[name]

    def market_changed(self, market: Market, update: Update) -> None:
        self._streams.market_changed(market, update)

    def pulse(self, count: int) -> None:
        if count % 10 == 0 and self.connections:
            self.user_stream.each_second()
            self._streams.each_second(count // 10)

    # Requests

    def settings(self, http_url: str, ws_url: str, keys: bool) -> dict[str, str]:
        urls = {"rest_url": http_url, "ws_url": ws_url, "account_ws_url": ws_url + API_PATH}
        return urls | key_types.credentials(self.key_type) if keys else urls

    def answer(self, call: Call) -> Reply:
        try:
            reply = Reply(self._rest(call.path.removeprefix("/api/v3/"), call))
        except Refusal as refusal:
            reply = refusal.reply
        reply.headers["X-MBX-USED-WEIGHT-1M"] = str(self.limit.used)
        return reply

    def _rest(self, name: str, call: Call) -> object:
        self.limit.spend(call, weight(name, call.query, self.us))
        if name == "userDataStream" and call.method in LISTEN_KEY_STEPS:
            if not self.us:
                raise Refusal(410, "<html><body><h1>410 Gone</h1></body></html>")
            self.check_key(call.headers.get("X-MBX-APIKEY"))
            return self.user_stream.listen_key_step(LISTEN_KEY_STEPS[call.method], call.query)
        if call.method != "GET" or name not in QUERIES:
            raise Refusal(404, "<html><body><h1>404 Not Found</h1></body></html>")
        if QUERIES[name].signed:
            payload = "&".join(pair for pair in call.raw_query.split("&") if not pair.startswith("signature="))
            key_types.check_signature(self.check_key(call.headers.get("X-MBX-APIKEY")), payload, call.query)
            key_types.check_timestamp(call.query, self.now())
        return self.query(name, call.query)

    def query(self, name: str, params: Params) -> object:
        query = QUERIES[name]
        known = {*query.params, *(SIGNATURE_PARAMS if query.signed else ())} - set(NEWER_PARAMS if self.us else ())
        if params.keys() - known:
            read = len(params.keys() & known)
            raise error(-1104, f"Not all sent parameters were read; read '{read}' but was sent '{len(params)}'.")
        return query.answer(self, params)

    def over_limit(self, error: OverLimit) -> Reply:
        message = "Way too much request weight used; IP banned." if error.banned else "Too much request weight used."
        headers = {"X-MBX-USED-WEIGHT-1M": str(self.limit.used)}
        return Reply({"code": -1003, "msg": message}, 418 if error.banned else 429, headers)

    def weight_rule(self) -> Json:
        return {"rateLimitType": "REQUEST_WEIGHT", "interval": "MINUTE", "intervalNum": 1, "limit": self.limit.weight}

    # Sockets

    def accept(self, call: Call) -> Socket:
        if not self._attempts.allows(self.now()):
            self.limit.breach("more than 300 connection attempts in 5 minutes")
            raise OverLimit(300)
        if call.path == API_PATH:
            self.limit.check_wait(call)
            self.limit.spend(call, 2)
            return "account"
        if self.user_stream.is_listen_path(call.path):
            return "account"
        if call.path.split("/")[1:2] not in (["ws"], ["stream"]):
            raise Refusal(404, "")
        return "market"

    def opened(self, connection: Connection) -> None:
        connection.state = Session(api=connection.call.path == API_PATH)
        if connection.socket == "market":
            self._streams.opened(connection)
        elif not connection.state.api:
            self.user_stream.listen(connection)

    def received(self, connection: Connection, text: str) -> None:
        if connection.state.api:
            self._api.received(connection, text)
        elif self._within_message_limit(connection):
            self._streams.received(connection, text)

    def control_frame(self, connection: Connection, pong: bytes | None) -> None:
        if self._within_message_limit(connection) and pong is not None:
            connection.state.ponged(pong)

    def keep_alive(self, connection: Connection) -> None:
        connection.state.keep_alive(connection, self.us)

    def cut_off(self, connection: Connection, why: str) -> None:
        self.limit.breach(why)
        connection.close(1008, "Too many requests")

    def unknown_message(self, connection: Connection) -> object:
        return _wrapped(connection, "!addedLater", {"e": "addedLater", "E": milliseconds(self.now())})

    def _within_message_limit(self, connection: Connection) -> bool:
        allowed = connection.state.api or connection.state.messages.allows(connection.age)
        if not allowed:
            self.cut_off(connection, "more than 5 messages in a second on a market socket")
        return bool(allowed)


def _wrapped(connection: Connection, stream: str, event: Json) -> Json:
    if connection.state.api:
        return {"event": event}
    return {"stream": stream, "data": event} if connection.state.combined else event
