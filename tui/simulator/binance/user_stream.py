"""Binance's user data stream: by subscription on the WebSocket API, or by listen key on Binance.US."""

from itertools import count
from typing import TYPE_CHECKING

from tui.simulator.account.records import Event
from tui.simulator.binance.account_wire import balance_events, execution_report
from tui.simulator.binance.market_wire import name
from tui.simulator.binance.rules import Params, error, required
from tui.simulator.calls import Json, milliseconds
from tui.simulator.connection import Connection

if TYPE_CHECKING:
    from tui.simulator.binance.face import BinanceFace

TOPIC = "userData"
LISTEN_KEY_SECONDS = 3600


class UserStream:
    def __init__(self, face: "BinanceFace") -> None:
        self._face = face
        self.listen_key: str | None = None
        self._listen_key_ends = 0.0
        self._serials = count(1)

    def subscribe(self, connection: Connection, by_logon: bool) -> Json:
        if TOPIC in connection.topics:
            raise error(-2035, "User Data Stream subscription already active.")
        connection.state.subscription_id += 1
        connection.state.subscribed_by_logon = by_logon
        self.listen(connection)
        return {"subscriptionId": connection.state.subscription_id}

    def listen(self, connection: Connection) -> None:
        self._face.subscribe(connection, TOPIC, "account")

    def terminate(self, connection: Connection) -> None:
        if self._face.unsubscribe(connection, TOPIC):
            self._send(connection, {"e": "eventStreamTerminated", "E": milliseconds(self._face.now())})

    def terminate_all(self) -> int:
        connections = self._subscribers(api=True)
        for connection in connections:
            self.terminate(connection)
        return len(connections)

    def publish(self, event: Event) -> None:
        for connection in self._face.audience(None).get(TOPIC, ()):
            if order := event.order:
                self._send(connection, execution_report(order, event.fill, name(self._face.market(order.symbol))))
            for message in balance_events(event):
                self._send(connection, message)

    def listen_key_step(self, step: str, params: Params) -> Json:
        """`start`, `ping` or `stop`."""
        self.each_second()
        if step == "start":
            self.listen_key = self.listen_key or f"SimulatedListenKey{next(self._serials)}x".ljust(60, "0")
        elif required(params, "listenKey") != self.listen_key:
            raise error(-1125, "This listenKey does not exist.")
        self._listen_key_ends = self._face.now() + LISTEN_KEY_SECONDS
        if step == "stop":
            self.listen_key = None
            for connection in self._subscribers(api=False):
                connection.close()
        return {"listenKey": self.listen_key} if step == "start" else {}

    def is_listen_path(self, path: str) -> bool:
        return self.listen_key is not None and path == f"/ws/{self.listen_key}"

    def each_second(self) -> None:
        if self.listen_key and self._face.now() >= self._listen_key_ends:
            self.expire_listen_key()

    def expire_listen_key(self) -> int:
        """The sockets stay open and fall silent."""
        notice = {"e": "listenKeyExpired", "E": milliseconds(self._face.now()), "listenKey": self.listen_key}
        connections, self.listen_key = self._subscribers(api=False), None
        for connection in connections:
            self._send(connection, notice)
            self._face.unsubscribe(connection, TOPIC)
        return len(connections)

    def _subscribers(self, api: bool) -> list[Connection]:
        return [c for c in self._face.connections if TOPIC in c.topics and c.state.api == api]

    def _send(self, connection: Connection, event: Json) -> None:
        wrapped = {"subscriptionId": connection.state.subscription_id, "event": event}
        self._face.send(connection, wrapped if connection.state.api else event, "account")
