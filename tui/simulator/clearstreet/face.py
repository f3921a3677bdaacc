"""Clear Street: a token route, REST reads and the activity socket. Its markets only give the orders a place to fill."""

from collections.abc import Collection, Mapping
from decimal import Decimal
from typing import Any

from tui.simulator.account.account import Account
from tui.simulator.account.records import Event
from tui.simulator.calls import Call, Json, Reply, decode_object, milliseconds
from tui.simulator.clearstreet import rest
from tui.simulator.clearstreet.blotter import Blotter, Message
from tui.simulator.clearstreet.forms import Forms
from tui.simulator.clearstreet.tokens import CLIENT_ID, CLIENT_SECRET, Tokens
from tui.simulator.connection import Connection, Kind, Socket
from tui.simulator.face import Face, World
from tui.simulator.limits import OverLimit
from tui.simulator.market.listing import Amount, Listing

API_PATH, TOKEN_PATH = "/studio/v2", "/oauth/token"
SUBSCRIBE_SECONDS = 30
# A day that grows longer than this ends early, so that memory and the replay stay bounded.
MOST_MESSAGES = 30_000


class Session:
    token = ""
    beat = 0.0  # by the connection's age


def _equity(symbol: str, price: str, size: str) -> Listing:
    return Listing(symbol, price, "0.01", "1", size, levels=24, spread=2, edit_rate=1, trade_rate=0.4)


class ClearStreetFace(Face):
    name = "clearstreet"
    request_limit = (10, 1)  # Assumed: the limit on `/orders` holds for all reads together.
    listings = (
        _equity("AAPL", "271.40", "200"),
        _equity("TSLA", "468.20", "80"),
        _equity("NVDA", "181.15", "300"),
        _equity("MSFT", "484.70", "100"),
        _equity("KO", "70.25", "400"),
    )

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self.forms = Forms()
        self.tokens = Tokens(world.now, self.random("tokens"))
        self.blotters: list[Blotter] = []  # one for each of `accounts`

    # Clear Street's own faults

    def expire_tokens(self) -> None:
        self.faults.effects["expire_tokens"] += any(map(self.tokens.valid, self.tokens.issued))
        self.tokens.expire()

    def error_notice(self, details: str = "internal error", close: bool = False) -> None:
        for connection in self.faults.affected("error_notice", None):
            self._notify(connection, details, close)

    def skip_sequence(self) -> None:
        """Leave a number unused, so that every replay has the same gap."""
        self.faults.affected("skip_sequence", None)
        for blotter in self.blotters:
            blotter.sequence += 1

    def new_day(self) -> None:
        """Ended orders and trades are forgotten, positions become overnight ones, and `sequence` starts again."""
        self.faults.affected("new_day", None)
        for blotter in self.blotters:
            self._publish(blotter, blotter.new_day())

    # Accounts

    def open_accounts(self) -> None:
        self.add_account({"USD": "1500000"}, ("AAPL", "TSLA", "NVDA"), name="Core equities")
        self.add_account({"USD": "600000"}, ("MSFT",), name="Tactical")
        if "KO" in self.markets:
            self.blotters[0].carry("KO", Decimal(1200), Decimal("68.94"))

    def add_account(self, balances: Mapping[str, Amount], symbols: Collection[str] = (), **terms: Any) -> Account:
        account = super().add_account({"USD": 0, **balances}, symbols, **({"fee_rate": "0.00002", "places": 4} | terms))
        self.blotters.append(Blotter(account, len(self.blotters), lambda: self.forms.shared_sequences))
        return account

    def account_changed(self, account: Account, event: Event) -> None:
        blotter = self.blotters[self.accounts.index(account)]
        self._publish(blotter, blotter.record(event))
        if len(blotter.journal) > MOST_MESSAGES:
            self._publish(blotter, blotter.new_day())

    def shaped(self, kind: str, data: Json) -> Json:
        """A message's data in the form that the switches ask for."""
        if kind == "order-update" and self.forms.wrapped_orders:
            return {"order": data}
        if kind == "trade-notice" and self.forms.bare_trades:
            return {key: data[key] for key in data if key not in ("symbol", "account_id", "account_number")}
        if kind == "buying-power-update":
            return {self.forms.buying_power_key if key == "amount" else key: data[key] for key in data}
        return data

    def key_revoked(self) -> None:
        # Assumed: revoked credentials take their tokens with them.
        self.tokens.expire()

    # REST

    def settings(self, http_url: str, ws_url: str, keys: bool) -> dict[str, str]:
        urls = {"rest_url": http_url + API_PATH, "ws_url": f"{ws_url}{API_PATH}/ws", "auth_url": http_url + TOKEN_PATH}
        return urls | {"api_key": CLIENT_ID, "api_secret": CLIENT_SECRET} if keys else urls

    def answer(self, call: Call) -> Reply:
        if (call.method, call.path) == ("POST", TOKEN_PATH):
            return Reply(self.tokens.grant(call, self.faults.key_revoked))
        self.limit.spend(call)
        scheme, _, token = call.headers.get("Authorization", "").partition(" ")
        if scheme != "Bearer" or not self.tokens.valid(token):
            raise rest.problem(401, "the token is missing, invalid or expired")
        if call.method != "GET":
            raise rest.problem(405, "the simulator does not trade, although a real token can")
        return Reply(rest.answer(self, call, call.path.removeprefix(f"{API_PATH}/")))

    def over_limit(self, error: OverLimit) -> Reply:
        return rest.problem(429, "too many requests").reply

    # The socket

    def accept(self, call: Call) -> Socket:
        if call.path != f"{API_PATH}/ws":
            raise rest.problem(404, "unknown route")
        return "account"

    def opened(self, connection: Connection) -> None:
        connection.state = Session()

    def received(self, connection: Connection, text: str) -> None:
        request = decode_object(text) or {}
        payload = request["payload"] if isinstance(request.get("payload"), dict) else {}
        self.requests.append(Call(self.now(), "MESSAGE", f"{API_PATH}/ws/{payload.get('type')}", payload))
        if payload.get("type") == "subscribe-activity" and isinstance(payload.get("account_id"), str):
            self._subscribe(connection, request.get("authorization"), payload["account_id"])
        else:
            self._notify(connection, "the request could not be parsed")

    def keep_alive(self, connection: Connection) -> None:
        session, age, pace = connection.state, connection.age, self.forms.heartbeat_seconds
        if not connection.topics and age >= SUBSCRIBE_SECONDS:
            connection.close(1008)
        elif connection.topics and not self.tokens.valid(session.token):
            # Assumed: the end of a token is announced.
            self._notify(connection, "the token has expired", close=True)
        elif pace and age - session.beat >= pace:
            session.beat = age
            self._send(connection, {"type": "heartbeat"})

    def unknown_message(self, connection: Connection) -> object:
        return {"timestamp": milliseconds(self.now()), "payload": {"type": "added-later"}}

    def _subscribe(self, connection: Connection, token: object, account_id: str) -> None:
        # Assumed: a socket takes one account, named by its id and not its number.
        blotter = next((blotter for blotter in self.blotters if blotter.id == account_id), None)
        ack = {"type": "subscribe-activity-ack"} | ({} if self.forms.bare_ack else {"account_id": account_id})
        if not self.tokens.valid(token):
            self._send(connection, ack | {"success": False, "details": "unauthorized"})
        elif blotter is None or connection.topics:
            details = "already subscribed" if blotter else "account not found"
            self._send(connection, ack | {"success": False, "details": details})
        else:
            connection.state.token = token
            self._send(connection, ack | {"success": True, "details": "subscribed"})
            if self.subscribe(connection, blotter.id, "account"):
                self._deliver(connection, blotter.journal)
                self._send(connection, {"type": "replay-complete"}, "account")

    def _publish(self, blotter: Blotter, messages: list[Message]) -> None:
        for connection in self.audience(None).get(blotter.id, ()):
            self._deliver(connection, messages)

    def _deliver(self, connection: Connection, messages: list[Message]) -> None:
        for sequence, kind, data in messages:
            self._send(connection, {"type": kind, "data": self.shaped(kind, data)}, "account", sequence=sequence)

    def _notify(self, connection: Connection, details: str, close: bool = False) -> None:
        self._send(connection, {"type": "error-notice", "details": details})
        if close:
            connection.close(1008)

    def _send(self, connection: Connection, payload: Json, kind: Kind = "control", **more: int) -> None:
        self.send(connection, {"timestamp": milliseconds(self.now()), **more, "payload": payload}, kind)
