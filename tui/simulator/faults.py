"""Faults on demand, the same for every venue. Each outgoing frame and reply passes through here."""

from collections import Counter
from dataclasses import dataclass
from typing import TYPE_CHECKING, get_args

from tui.simulator.calls import Call, Reply, encode
from tui.simulator.connection import Connection, Kind, Socket, Topic

if TYPE_CHECKING:
    from tui.simulator.face import Face

# Objects under other keys may be maps, where a new key would be a new entry rather than a new field.
ENVELOPE_KEYS = frozenset({"data", "event", "payload", "result", "k"})
FRAMES_PER_UNKNOWN_MESSAGE = 10


@dataclass
class _FrameFault:
    name: str
    topic: Topic
    left: int


@dataclass
class _RestFault:
    reply: Reply
    path: str
    left: int


class Faults:
    def __init__(self, face: "Face") -> None:
        self._face = face
        self.effects: Counter[str] = Counter()  # by name, each time that a fault changed what a client got
        self._frames_sent = 0
        self._socket_refusal: tuple[int | None, Socket | None]
        self._reset()

    @property
    def count(self) -> int:
        return self.effects.total()

    def drop(self, kind: Kind, n: int = 1, symbol: str | None = None) -> None:
        self._arm("drop", kind, n, symbol)

    def repeat(self, kind: Kind, n: int = 1, symbol: str | None = None) -> None:
        self._arm("repeat", kind, n, symbol)

    def reorder(self, kind: Kind, n: int = 1, symbol: str | None = None) -> None:
        """Hold a frame until after the next of its kind and symbol."""
        self._arm("reorder", kind, n, symbol)

    def corrupt(self, kind: Kind, n: int = 1, symbol: str | None = None) -> None:
        self._arm("corrupt", kind, n, symbol)

    def inject(self, text: str, socket: Socket | None = "market") -> None:
        for connection in self.affected("inject", socket):
            connection.write(text)

    def disconnect(self, socket: Socket | None = None) -> None:
        for connection in self.affected("disconnect", socket):
            connection.closing = True
            connection.abort()

    def stall(self, socket: Socket | None = None) -> None:
        for connection in self.affected("stall", socket):
            connection.stalled = True

    def mute(self, kind: Kind, symbol: str | None = None) -> None:
        topic = self._topic(kind, symbol)
        for connection in self._face.connections:
            connection.muted.add(topic)
            if any(_covers(topic, subscribed) for subscribed in connection.topics.values()):
                self.effects["mute"] += 1

    def ignore_subscriptions(self, kind: Kind) -> None:
        self._ignored.add(self._topic(kind, None).kind)

    def delay(self, seconds: float) -> None:
        """Data comes late, on new connections too. Control frames and pongs stay prompt."""
        self._delay, self._delay_felt = seconds, False

    def cross_book(self, symbol: str) -> None:
        watchers = [c for c in self._face.connections if Topic("book", symbol) in c.topics.values()]
        if self._face.market(symbol).announce_false_bid() and watchers:
            self.effects["cross_book"] += 1

    def fail_rest(
        self, status: int, body: object = "", n: int = 1, path: str | None = None, retry_after: float | None = None
    ) -> None:
        """Answer the next `n` requests whose path contains `path`. The body is text, or else sent as JSON."""
        headers = {} if retry_after is None else {"Retry-After": f"{retry_after:g}"}
        if n > 0:
            self._rest_faults.append(_RestFault(Reply(body, status, headers), path or "", n))

    def slow_rest(self, seconds: float, path: str | None = None) -> None:
        """Answers are made at once and delivered late."""
        self._slow[path or ""] = seconds

    def refuse_sockets(self, status: int | None, socket: Socket | None = None) -> None:
        self._socket_refusal = (status, socket)

    def unknown_fields(self, enabled: bool = True) -> None:
        self._unknown_fields = enabled

    def revoke_key(self) -> None:
        self.key_revoked = True
        self.effects["revoke_key"] += 1
        self._face.key_revoked()

    def clear(self) -> None:
        """End every fault. Stalled, delayed and held frames are delivered; an ignored subscription stays dead."""
        self._reset()
        for connection in self._face.connections:
            connection.muted.clear()
            connection.release(everything=True)
            for topic in list(connection.held):
                self._release_held(connection, topic)
            connection.unstall()

    # The gates

    def pass_frame(self, connection: Connection, payload: object, topic: Topic) -> None:
        if connection.muted and any(_covers(muted, topic) for muted in connection.muted):
            return
        text = encode(self.embellish(payload))
        fault = None if topic in connection.held else self._take_frame_fault(topic)
        if fault == "reorder":
            connection.held[topic] = text
            return
        if fault:
            self.effects[fault] += 1
        if fault != "drop":
            self._write(connection, text[: len(text) // 2] if fault == "corrupt" else text, topic)
        if fault == "repeat":
            self._write(connection, text, topic)
        if topic in connection.held:
            self.effects["reorder"] += 1
            self._release_held(connection, topic)
        if self._unknown_fields:
            if self._frames_sent % FRAMES_PER_UNKNOWN_MESSAGE == 0:
                self.effects["unknown_fields"] += 1
                self._write(connection, encode(self._face.unknown_message(connection)), topic)
            self._frames_sent += 1

    def embellish(self, payload: object) -> object:
        return _with_unknown_fields(payload) if self._unknown_fields else payload

    def ignores(self, kind: Kind) -> bool:
        if kind in self._ignored:
            self.effects["ignore_subscriptions"] += 1
        return kind in self._ignored

    def rest_failure(self, call: Call) -> Reply | None:
        fault = next((fault for fault in self._rest_faults if _applies(fault.path, call)), None)
        if fault is None:
            return None
        self.effects["fail_rest"] += 1
        fault.left -= 1
        if not fault.left:
            self._rest_faults.remove(fault)
        return fault.reply

    def rest_delay(self, call: Call) -> float:
        seconds = max((seconds for path, seconds in self._slow.items() if _applies(path, call)), default=0.0)
        if seconds:
            self.effects["slow_rest"] += 1
        return seconds

    def socket_refusal(self, socket: Socket) -> int | None:
        status, refused = self._socket_refusal
        if status is None or refused not in (None, socket):
            return None
        self.effects["refuse_sockets"] += 1
        return status

    def _reset(self) -> None:
        self.key_revoked = False
        self._frame_faults: list[_FrameFault] = []
        self._rest_faults: list[_RestFault] = []
        self._ignored: set[Kind] = set()
        self._slow: dict[str, float] = {}
        self._socket_refusal = (None, None)
        self._delay, self._delay_felt = 0.0, False
        self._unknown_fields = False

    def _topic(self, kind: Kind, symbol: str | None) -> Topic:
        # A misspelt fault would never fire, and its test would pass for nothing.
        if kind not in get_args(Kind):
            raise ValueError(f"no frames of kind {kind!r}: choose from {', '.join(get_args(Kind))}")
        return Topic(kind, symbol and self._face.market(symbol).symbol)

    def _arm(self, name: str, kind: Kind, n: int, symbol: str | None) -> None:
        if n > 0:
            self._frame_faults.append(_FrameFault(name, self._topic(kind, symbol), n))

    def _take_frame_fault(self, topic: Topic) -> str | None:
        for fault in self._frame_faults:
            if _covers(fault.topic, topic):
                fault.left -= 1
                if not fault.left:
                    self._frame_faults.remove(fault)
                return fault.name
        return None

    def affected(self, name: str, socket: Socket | None) -> list[Connection]:
        """The connections that a fault is about to strike, counted under its name."""
        connections = [c for c in self._face.connections if c.serves(socket) and not c.closing]
        self.effects.update([name] * len(connections))
        return connections

    def _write(self, connection: Connection, text: str, topic: Topic) -> None:
        control = topic.kind == "control"
        if self._delay and not control and not self._delay_felt:
            self._delay_felt = True
            self.effects["delay"] += 1
        connection.write(text, self._delay, may_overtake=control)

    def _release_held(self, connection: Connection, topic: Topic) -> None:
        self._write(connection, connection.held.pop(topic), topic)


def _applies(path: str, call: Call) -> bool:
    """A request over a socket is struck only when it is named."""
    return path in call.path and (bool(path) or call.method != "MESSAGE")


def _covers(pattern: Topic, topic: Topic) -> bool:
    return pattern.kind == topic.kind and pattern.symbol in (None, topic.symbol)


def _with_unknown_fields(payload: object) -> object:
    if isinstance(payload, list):
        return [_with_unknown_fields(item) for item in payload]
    if not isinstance(payload, dict):
        return payload
    known = {
        key: _with_unknown_fields(value) if key in ENVELOPE_KEYS or isinstance(value, list) else value
        for key, value in payload.items()
    }
    return known | {"addedLater": {"note": "new", "values": [1, None]}}
