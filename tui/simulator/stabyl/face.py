"""Stabyl: one socket for market and account topics, and REST that needs a key."""

from tui.simulator.account.account import Account
from tui.simulator.account.records import Event
from tui.simulator.calls import Call, Reply, decode_object
from tui.simulator.connection import Connection, Socket, Topic
from tui.simulator.face import Face, World
from tui.simulator.limits import OverLimit, SlidingLimit
from tui.simulator.market.listing import Listing
from tui.simulator.market.market import Market
from tui.simulator.market.records import Update
from tui.simulator.stabyl import rest, wire
from tui.simulator.stabyl.topics import Topics

API_KEY = "sb_test_simulated_0000000000000000"
# Assumed: Stabyl publishes no limits.
REQUESTS_A_MINUTE, MESSAGES_A_SECOND = 600, 20


class StabylFace(Face):
    name = "stabyl"
    request_limit = (REQUESTS_A_MINUTE, 60)
    listings = (
        Listing(
            "USD/NGN", "1650", "0.10", "0.01", "2500", 48, spread=3, spacing=2, edit_rate=4, trade_rate=0.3, lulls=0.08
        ),
    )

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self.omit_snapshots = False  # `subscribed` comes without the book
        self.silent_resume_failure = False  # a resume replays nothing and says nothing
        self.seq_skips = False  # `seq` jumps although nothing is lost
        self.public_rest = False  # market data over REST needs no key
        self.wallet_access = True  # the key may read the wallets
        self._topics = Topics(self)

    # Stabyl's own faults

    def send_full_book(self, symbol: str = "USD/NGN") -> None:
        market = self.market(symbol)
        if self._topics.wanted(name := f"orderbook.{wire.pair_key(market)}", symbol):
            self.faults.effects["send_full_book"] += 1
            book = wire.snapshot(market) | {"timestamp": wire.moment(self.now())}
            self._topics.publish(name, Topic("book", symbol), book)

    def new_epoch(self) -> None:
        """Every `seq` starts again from a low number, and nothing earlier can be resumed."""
        self.faults.affected("new_epoch", None)
        self._topics.restart()

    def connection_reset(self, close: bool = False) -> None:
        for connection in self.faults.affected("connection_reset", None):
            self.send(connection, {"type": "connection_reset"})
            if close:
                connection.close(1012)

    # Keys and REST

    def settings(self, http_url: str, ws_url: str, keys: bool) -> dict[str, str]:
        urls = {"rest_url": f"{http_url}/v1", "ws_url": f"{ws_url}/v1/ws"}
        return urls | {"api_key": API_KEY} if keys else urls

    def accepts_key(self, key: str | None) -> bool:
        return key == API_KEY and not self.faults.key_revoked

    def key_revoked(self) -> None:
        # Assumed: sockets that were opened with the key are told and closed.
        for connection in self.connections:
            if connection.socket == "account":
                self.send_error(connection, "UNAUTHORIZED", "the key was revoked")
                connection.close(1008)

    def answer(self, call: Call) -> Reply:
        self.limit.spend(call)
        return Reply(rest.answer(self, call))

    def over_limit(self, error: OverLimit) -> Reply:
        return rest.error(429, "RATE_LIMITED", "too many requests").reply

    def wire_id(self, number: int) -> str:
        return wire.uuid(number)

    # The socket

    def accept(self, call: Call) -> Socket:
        if call.path != "/v1/ws":
            raise rest.error(404, "NOT_FOUND", "unknown route")
        if "token" not in call.query:
            return "market"
        if not self.accepts_key(call.query["token"]):
            # Assumed: a bad token fails the handshake.
            raise rest.error(401, "UNAUTHORIZED", "invalid token")
        return "account"

    def opened(self, connection: Connection) -> None:
        connection.state = SlidingLimit(MESSAGES_A_SECOND, 1)

    def received(self, connection: Connection, text: str) -> None:
        request = decode_object(text) or {}
        kind = request.get("type")
        self.requests.append(Call(self.now(), "MESSAGE", f"/v1/ws/{kind}", request))
        if not connection.state.allows(connection.age):
            self.limit.breach(f"more than {MESSAGES_A_SECOND} messages in a second")
            self.send_error(connection, "RATE_LIMITED", "too many messages")
        elif kind == "subscribe":
            self._topics.subscribe(connection, request)
        elif kind == "unsubscribe":
            self._topics.unsubscribe(connection, request)
        elif kind == "ping":
            self.send(connection, {"type": "pong"})
        elif kind == "command":
            self.send_error(connection, "FORBIDDEN", "this key may only read", "command_error")
        else:
            self.send_error(connection, "VALIDATION_FAILED", "unknown message")

    def send_error(self, connection: Connection, code: str, message: str, kind: str = "error") -> None:
        # Assumed: the fields of an error.
        self.send(connection, {"type": kind, "code": code, "message": message})

    def unknown_message(self, connection: Connection) -> object:
        return {"type": "added_later", "ts": wire.moment(self.now())}

    def market_changed(self, market: Market, update: Update) -> None:
        topics, key, symbol = self._topics, wire.pair_key(market), market.symbol
        if topics.wanted(name := f"orderbook.{key}", symbol):
            topics.publish(name, Topic("book", symbol), wire.deltas(market, update))
        if not update.trades:
            return
        if topics.wanted(name := f"trades.{key}", symbol):
            for trade in update.trades:
                topics.publish(name, Topic("trade", symbol), wire.trade(trade, "timestamp") | {"pair_id": symbol})
        if topics.wanted(name := f"ticker.{key}", symbol):
            topics.publish(name, Topic("ticker", symbol), wire.ticker(market, update.time))
        for interval in wire.INTERVALS:
            if topics.wanted(name := f"candles.{key}.{interval}", symbol):
                candle = wire.candle(market.candles(interval, 1)[0])
                topics.publish(name, Topic("candle", symbol), {"pair_id": symbol, "interval": interval} | candle)

    # The account

    def open_accounts(self) -> None:
        self.add_account({"NGN": "412500000", "USD": "240000"}, ("USD/NGN",), fee_rate="0.0005", places=2)

    def account_changed(self, account: Account, event: Event) -> None:
        if event.fill and self._topics.wanted("user.fills", None):
            fill = wire.fill_event(event.fill, self.market(event.fill.symbol).sequence)
            self._topics.publish("user.fills", Topic("account", None), fill)
        if event.order and not event.order.plan and self._topics.wanted("user.orders", None):
            self._topics.publish("user.orders", Topic("account", None), wire.order_event(event.order))
