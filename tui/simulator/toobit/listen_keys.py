"""Toobit's listen keys, one a product, and the sockets opened with them."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from tui.simulator.account.account import Account
from tui.simulator.account.records import Event
from tui.simulator.calls import Json
from tui.simulator.connection import Connection
from tui.simulator.toobit import events
from tui.simulator.toobit.rules import Params, Product, error, required

if TYPE_CHECKING:
    from tui.simulator.toobit.face import ToobitFace

SOCKET_PATH = "/api/v1/ws/"
WARNING_SECONDS = 300


@dataclass
class ListenKey:
    text: str
    expires: float
    warned: float = 0.0


class ListenKeys:
    def __init__(self, face: "ToobitFace") -> None:
        self.live: dict[Product, ListenKey] = {}
        self.life_seconds = 3600.0
        self._face = face
        self._rng = face.random("listen keys")

    def step(self, method: str, product: Product, params: Params) -> Json:
        expires, key = self._face.now() + self.life_seconds, self.live.get(product)
        if method == "POST":
            key = self.live[product] = ListenKey(key.text if key else self._rng.randbytes(32).hex(), expires)
            return {"listenKey": key.text}
        if required(params, "listenKey") != (key and key.text) or not key:
            raise error(-1125, "This listenKey does not exist.")
        key.expires = expires
        if method == "DELETE":
            self.end(product, close=True)
        return {}

    def product_of(self, path: str) -> Product:
        for product, key in self.live.items():
            if path == SOCKET_PATH + key.text:
                return product
        # Assumed: an unknown key fails the handshake.
        raise error(-1125, "This listenKey does not exist.")

    def opened(self, connection: Connection) -> None:
        for product, key in self.live.items():
            if connection.call.path == SOCKET_PATH + key.text:
                self._face.subscribe(connection, product, "account")

    def end(self, product: Product, close: bool) -> None:
        del self.live[product]
        for connection in self._face.connections:
            if self._face.unsubscribe(connection, product) and close:
                connection.close()

    def each_second(self) -> None:
        face, now = self._face, self._face.now()
        for product, key in list(self.live.items()):
            if now >= key.expires:
                self.end(product, face.forms.expiry_closes_socket)
            elif key.expires - now <= WARNING_SECONDS and now - key.warned >= 60:
                key.warned = now
                warning = {"eventTime": face.forms.time(now), "eventType": "listenKeyWillExpire", "listenKey": key.text}
                for connection in face.audience(None).get(product, ()):
                    face.send(connection, warning)

    def publish(self, account: Account, event: Event) -> None:
        face = self._face
        listeners = [
            connection
            for product, wallet in face.wallets.items()
            if wallet is account or face.forms.one_key_for_all
            for connection in face.audience(None).get(product, ())
        ]
        for frame in events.frames(face, account, event) if listeners else ():
            for connection in listeners:
                face.send(connection, frame, "account")
