"""Toobit: REST, one public socket, and an account socket for each listen key."""

from dataclasses import dataclass, field
from decimal import Decimal
from urllib.parse import parse_qsl

from tui.simulator.account.account import Account
from tui.simulator.account.ledger import CLOSES
from tui.simulator.account.records import Event, Position
from tui.simulator.calls import Call, Json, Refusal, Reply, decode_object
from tui.simulator.connection import Connection, Kind, Socket
from tui.simulator.face import Face, World
from tui.simulator.limits import OverLimit, SlidingLimit
from tui.simulator.market.listing import Listing
from tui.simulator.market.market import Market
from tui.simulator.market.records import Update
from tui.simulator.toobit import account_wire, rules
from tui.simulator.toobit.account_queries import ACCOUNT_QUERIES
from tui.simulator.toobit.forms import Forms
from tui.simulator.toobit.listen_keys import SOCKET_PATH, ListenKeys
from tui.simulator.toobit.market_wire import FIRST_ID, Instrument
from tui.simulator.toobit.queries import PUBLIC_QUERIES, weight
from tui.simulator.toobit.streams import Streams

PUBLIC_SOCKET = "/quote/ws/v1"
FUTURES_KEY_PATH, SPOT_KEY_PATH = "/api/v1/listenKey", "/api/v1/userDataStream"
NOT_FOUND = "<html><body><h1>404 Not Found</h1></body></html>"
IDLE_SECONDS, LIFE_SECONDS, MESSAGES_A_SECOND, MARK_CALLS_A_SECOND = 60, 24 * 3600, 5, 5


@dataclass
class Session:
    """Times are the connection's age."""

    messages: SlidingLimit = field(default_factory=lambda: SlidingLimit(MESSAGES_A_SECOND, 1))
    spoke: float = 0.0
    pinged: float = 0.0
    owed_since: float | None = None  # a pong


class ToobitFace(Face):
    name = "toobit"
    request_limit = (3000, 60)
    ban_seconds = 120
    sends_retry_after = False
    listings = (
        Listing("BTC/USDT", "91500", "0.01", "0.000001", "0.04", levels=200, edit_rate=15, trade_rate=1),
        Listing("ETH/USDT", "3120", "0.01", "0.0001", "1", levels=100, spacing=5, edit_rate=6),
        Listing("BTC/USDT:USDT", "91462", "0.1", "0.0001", "0.4", levels=240, edit_rate=20, trade_rate=2),
        Listing("ETH/USDT:USDT", "3118.6", "0.01", "0.001", "7", levels=150, spacing=4, edit_rate=10, trade_rate=1),
        Listing("DOGE/USDT:USDT", "0.14113", "0.00001", "1", "90000", levels=100, edit_rate=5),
        Listing("BTC/USDC:USDC", "91480", "0.1", "0.0001", "0.15", levels=100, edit_rate=5),
    )

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self.forms: Forms = Forms()
        self.by_name: dict[str, Instrument] = {}
        self.multipliers = {"BTC": "0.001", "ETH": "0.01"}  # coins a contract, read when a market is added; else 1
        self.wallets: dict[rules.Product, Account] = {}
        self.listen_keys = ListenKeys(self)
        self._instruments: dict[str, Instrument] = {}
        self._streams = Streams(self)
        self._mark_calls = SlidingLimit(MARK_CALLS_A_SECOND, 1)

    # Toobit's own faults

    def expire_listen_keys(self, seconds: float = 0.0) -> None:
        """Leave each key only so long to live. With none left, it ends unannounced."""
        for key in self.listen_keys.live.values():
            self.faults.effects["expire_listen_keys"] += 1
            key.expires = self.now() + seconds
        self.listen_keys.each_second()

    # Markets

    def list_market(self, listing: Listing) -> Market:
        market = super().list_market(listing)
        rate = Decimal(self.random(f"funding {market.symbol}").randrange(-4000, 12000)).scaleb(-8)
        found = Instrument(market, Decimal(self.multipliers.get(market.base, 1)), rate, self.forms)
        found.changed = self.now()
        found.margin_mode = "ISOLATED" if market.base == "ETH" else "CROSS"
        self._instruments[market.symbol] = self.by_name[found.name] = found
        return market

    def instrument(self, symbol: str) -> Instrument:
        """A market's multiplier, mark price, funding rate, status and margin mode."""
        return self._instruments[symbol]

    def market_changed(self, market: Market, update: Update) -> None:
        if found := self._instruments.get(market.symbol):
            self._streams.market_changed(found, update)

    def pulse(self, count: int) -> None:
        self._streams.pulse(count)
        if count % 10 == 0:
            self.listen_keys.each_second()

    def wire_id(self, number: int) -> str:
        return str(FIRST_ID + number)

    # Accounts

    def open_accounts(self) -> None:
        margined = ("BTC/USDT:USDT", "ETH/USDT:USDT", "DOGE/USDT:USDT")
        self.wallets["usdt"] = self.add_account({"USDT": "96000"}, margined, fee_rate="0.0004")
        self.wallets["usdc"] = self.add_account({"USDC": "25000"}, ("BTC/USDC:USDC",), fee_rate="0.0004", leverage=20)
        self.wallets["spot"] = self.add_account({"USDT": "61500", "BTC": "0.9", "ETH": "21"}, ("BTC/USDT", "ETH/USDT"))

    def account_changed(self, account: Account, event: Event) -> None:
        self.listen_keys.publish(account, event)

    def position_row(self, account: Account, position: Position) -> Json:
        closing = (
            order.remaining
            for order in account.open_orders
            if order.reduce_only and not order.plan
            if (order.symbol, CLOSES[order.side]) == (position.symbol, position.side)
        )
        return account_wire.position_row(self.instrument(position.symbol), position, sum(closing, Decimal(0)))

    def key_revoked(self) -> None:
        # Assumed: a revoked key takes its listen keys and their sockets with it.
        for product in list(self.listen_keys.live):
            self.listen_keys.end(product, close=True)

    # REST

    def settings(self, http_url: str, ws_url: str, keys: bool) -> dict[str, str]:
        urls = {"rest_url": http_url, "ws_url": ws_url}
        return urls | {"api_key": rules.API_KEY, "api_secret": rules.API_SECRET} if keys else urls

    def answer(self, call: Call) -> Reply:
        path, reads = call.path, call.method == "GET"
        params = dict(parse_qsl("" if reads else call.body)) | dict(call.query)
        query, cost = ACCOUNT_QUERIES.get(path, (None, weight(path, params)))
        self.limit.spend(call, cost)
        if path == "/quote/v1/markPrice" and not self._mark_calls.allows(call.time):
            self.limit.breach(f"{path}: more than {MARK_CALLS_A_SECOND} calls in a second")
            raise OverLimit(1)
        if reads and path in PUBLIC_QUERIES:
            return Reply(PUBLIC_QUERIES[path](self, params))
        if reads and query:
            rules.check_signed(call, params, self.faults.key_revoked)
            return Reply(query(self, params))
        if call.method in ("POST", "PUT", "DELETE") and path in (FUTURES_KEY_PATH, SPOT_KEY_PATH):
            rules.check_signed(call, params, self.faults.key_revoked)
            product = "spot" if path == SPOT_KEY_PATH else rules.family(params)
            return Reply(self.listen_keys.step(call.method, product, params))
        raise Refusal(404, NOT_FOUND)

    def over_limit(self, error: OverLimit) -> Reply:
        return Reply({"code": -1003, "msg": "Too many requests."}, 418 if error.banned else 429)

    # Sockets

    def accept(self, call: Call) -> Socket:
        if call.path == PUBLIC_SOCKET:
            return "market"
        if not call.path.startswith(SOCKET_PATH):
            raise Refusal(404, NOT_FOUND)
        self.listen_keys.product_of(call.path)
        return "account"

    def opened(self, connection: Connection) -> None:
        connection.state = Session()
        self.listen_keys.opened(connection)

    def received(self, connection: Connection, text: str) -> None:
        request = decode_object(text)
        kind = next((key for key in ("ping", "pong") if key in (request or ())), (request or {}).get("event"))
        self.requests.append(Call(self.now(), "MESSAGE", f"/ws/{kind}", request or {}))
        if not self._within_message_limit(connection):
            return
        if request is None:
            self.send_error(connection, -10001, "Invalid JSON!")
        elif "ping" in request:
            self.send(connection, {"pong": request["ping"] if self.forms.echoed_pong else self.forms.time(self.now())})
        elif "pong" in request:
            connection.state.owed_since = None
        elif connection.socket == "market":
            self._streams.request(connection, request)

    def control_frame(self, connection: Connection, pong: bytes | None) -> None:
        self._within_message_limit(connection)

    def keep_alive(self, connection: Connection) -> None:
        session, age, pace = connection.state, connection.age, self.forms.server_ping_seconds
        # Assumed: account sockets time out as public ones do, and so does a ping with no pong.
        unanswered = 0 if session.owed_since is None else age - session.owed_since
        if max(min(connection.silence, age - session.spoke), unanswered) >= IDLE_SECONDS:
            connection.closing = True
            connection.abort()
        elif connection.socket == "account" and age >= LIFE_SECONDS:
            connection.close(1001)
        elif pace and age - session.pinged >= pace:
            session.pinged, session.owed_since = age, session.owed_since or age
            self.send(connection, {"ping": self.forms.time(self.now())})

    def send(self, connection: Connection, payload: object, kind: Kind = "control", symbol: str | None = None) -> None:
        connection.state.spoke = connection.age
        super().send(connection, payload, kind, symbol)

    def send_error(self, connection: Connection, code: int, text: str) -> None:
        self.send(connection, {"code": str(code), "desc": text})

    def unknown_message(self, connection: Connection) -> object:
        time = self.forms.time(self.now())
        if connection.socket == "account":
            return [{"e": "addedLater", "E": time}]
        return {"topic": "addedLater", "data": [], "f": False, "sendTime": time}

    def _within_message_limit(self, connection: Connection) -> bool:
        if not (allowed := bool(connection.state.messages.allows(connection.age))):
            self.limit.breach(f"more than {MESSAGES_A_SECOND} messages in a second")
            connection.close(1008)
        return allowed
