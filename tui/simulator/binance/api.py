"""Binance's WebSocket API: sessions, signed requests and their replies."""

import asyncio
from typing import TYPE_CHECKING

from tui.simulator.binance import keys
from tui.simulator.binance.account_queries import ACCOUNT_QUERIES
from tui.simulator.binance.rules import Params, error, integer, required, weight
from tui.simulator.binance.user_stream import TOPIC
from tui.simulator.calls import Call, Json, Refusal, Reply, decode_object, encode, milliseconds
from tui.simulator.connection import Connection
from tui.simulator.limits import OverLimit

if TYPE_CHECKING:
    from tui.simulator.binance.face import BinanceFace

API_PATH = "/ws-api/v3"
# Methods, and the REST queries that they stand for.
QUERIES = {
    **{name: name for name in ("ping", "time", "exchangeInfo", "depth", "klines", "myTrades", "allOrders")},
    "trades.aggregate": "aggTrades",
    "ticker.24hr": "ticker/24hr",
    "account.status": "account",
    "order.status": "order",
    "openOrders.status": "openOrders",
}
LISTEN_KEY_METHODS = ("userDataStream.start", "userDataStream.ping", "userDataStream.stop")


def _unsupported() -> Refusal:
    # Assumed: the reply to a method that is unknown, removed, or not offered on Binance.US.
    return error(-1020, "This operation is not supported.")


class Api:
    def __init__(self, face: "BinanceFace") -> None:
        self._face = face

    def received(self, connection: Connection, text: str) -> None:
        face, request = self._face, decode_object(text) or {}
        method, params = request.get("method"), request.get("params", {})
        if not (isinstance(method, str) and isinstance(params, dict)):
            malformed = {"code": -1135, "msg": "Invalid JSON request."}
            face.send(connection, {"id": request.get("id"), "status": 400, "error": malformed})
            return
        call = Call(face.now(), "MESSAGE", f"{API_PATH}/{method}", params)
        face.requests.append(call)
        reply = self._reply(connection, call, method)
        call.status = reply.status
        message = {"id": request.get("id"), "status": reply.status}
        message["result" if reply.status == 200 else "error"] = reply.body
        if _shows_rate_limits(connection):
            message["rateLimits"] = [face.weight_rule() | {"count": face.limit.used}]
        if seconds := face.faults.rest_delay(call):
            asyncio.get_running_loop().call_later(seconds, face.send, connection, message)
        else:
            face.send(connection, message)
        if face.faults.key_revoked and connection.state.logon:
            connection.state.logon = None
            face.send(connection, {"id": None, "status": 401, "error": {"code": -2015, "msg": keys.REFUSED}})

    def _reply(self, connection: Connection, call: Call, method: str) -> Reply:
        face = self._face
        try:
            face.limit.check_wait(call)
            if (failure := face.faults.rest_failure(call)) is None:
                face.limit.spend(call, weight(QUERIES.get(method, method), call.query, face.us))
                return Reply(self._result(connection, method, call.query))
            if "Retry-After" not in failure.headers:
                return failure
            face.limit.tell_to_wait(call, seconds := float(failure.headers["Retry-After"]))
            raise OverLimit(seconds, banned=failure.status == 418)
        except Refusal as refusal:
            return refusal.reply
        except OverLimit as over:
            times = {"serverTime": milliseconds(call.time), "retryAfter": milliseconds(call.time + over.seconds)}
            body = {"code": -1003, "msg": "Too much request weight used.", "data": times}
            return Reply(body, 418 if over.banned else 429)

    def _result(self, connection: Connection, method: str, params: Params) -> object:
        face = self._face
        if method in QUERIES:
            if QUERIES[method] in ACCOUNT_QUERIES:
                self._authenticate(params, connection.state.logon)
            return face.query(QUERIES[method], params)
        if face.us != (method in LISTEN_KEY_METHODS):
            raise _unsupported()
        if face.us:
            face.check_key(required(params, "apiKey"))
            return face.user_stream.listen_key_step(method.partition(".")[2], params)
        if method.startswith("session."):
            return self._session(connection, method, params)
        return self._subscription(connection, method, params)

    def _session(self, connection: Connection, method: str, params: Params) -> object:
        session, now = connection.state, self._face.now()
        if method == "session.subscriptions":
            return [{"subscriptionId": session.subscription_id}] if TOPIC in connection.topics else []
        if method == "session.logon":
            if self._authenticate(params) != "ed25519":
                # Assumed: the error for a logon with the wrong type of key.
                raise error(-1002, "Only Ed25519 keys can log on.", 401)
            session.logon = (params["apiKey"], now)
        elif method == "session.logout":
            session.logon = None
            if session.subscribed_by_logon:
                self._face.user_stream.terminate(connection)
        elif method != "session.status":
            raise _unsupported()
        return {
            "apiKey": session.logon and session.logon[0],
            "authorizedSince": session.logon and milliseconds(session.logon[1]),
            "connectedSince": milliseconds(connection.call.time),
            "returnRateLimits": _shows_rate_limits(connection),
            "serverTime": milliseconds(now),
            "userDataStream": TOPIC in connection.topics,
        }

    def _subscription(self, connection: Connection, method: str, params: Params) -> Json:
        session, stream = connection.state, self._face.user_stream
        if method == "userDataStream.subscribe":
            if session.logon is None:
                raise error(-1002, "You are not authorized to execute this request.", 401)
            self._face.check_key(session.logon[0])
            return stream.subscribe(connection, by_logon=True)
        if method == "userDataStream.subscribe.signature":
            self._authenticate(params)
            return stream.subscribe(connection, by_logon=False)
        if method != "userDataStream.unsubscribe":
            raise _unsupported()
        if TOPIC not in connection.topics or integer(params, "subscriptionId") not in (None, session.subscription_id):
            raise error(-2036, "User Data Stream subscription not active.")
        stream.terminate(connection)
        return {}

    def _authenticate(self, params: Params, logon: tuple[str, float] | None = None) -> keys.KeyType:
        if logon and not params.keys() & {"apiKey", "signature"}:
            key_type = self._face.check_key(logon[0])
        else:
            key_type = self._face.check_key(required(params, "apiKey"))
            payload = "&".join(f"{name}={encode(params[name])}" for name in sorted(params) if name != "signature")
            keys.check_signature(key_type, payload, params)
        keys.check_timestamp(params, self._face.now())
        return key_type


def _shows_rate_limits(connection: Connection) -> bool:
    return connection.call.query.get("returnRateLimits") != "false"
