"""Stabyl's socket: topics, their sequence numbers, and resuming them."""

from collections import deque
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from tui.simulator.calls import Json
from tui.simulator.connection import Connection, Kind, Topic
from tui.simulator.stabyl import wire

if TYPE_CHECKING:
    from tui.simulator.stabyl.face import StabylFace

FAMILIES: dict[str, Kind] = {"orderbook": "book", "trades": "trade", "ticker": "ticker", "candles": "candle"}
WILDCARDS = ("trades.*", "ticker.*", "candles.*")
USER_TOPICS = ("user.orders", "user.fills")
# Assumed: how far back a resume reaches.
RESUME_MESSAGES, RESUME_SECONDS = 1000, 300


@dataclass
class Journal:
    """A topic's recent messages. It is kept only while someone might ask for them."""

    floor: int  # the `seq` just before the oldest message kept
    wanted_at: float
    messages: deque[Json] = field(default_factory=deque)

    @property
    def seq(self) -> int:
        return int(self.messages[-1]["seq"]) if self.messages else self.floor

    def add(self, message: Json) -> None:
        self.messages.append(message)
        if len(self.messages) > RESUME_MESSAGES:
            self.floor = self.messages.popleft()["seq"]


class Topics:
    def __init__(self, face: "StabylFace") -> None:
        self._face = face
        self._epochs = face.random("epochs")
        self.restart()

    def restart(self) -> None:
        self.epoch = wire.uuid(self._epochs.getrandbits(64))
        self._journals: dict[str, Journal] = {}
        self._highest_seq = 0

    def wanted(self, name: str, symbol: str | None) -> bool:
        now, journal = self._face.now(), self._journals.get(name)
        if self._readers(name, symbol):
            self._journal(name).wanted_at = now
        elif journal and now - journal.wanted_at > RESUME_SECONDS:
            del self._journals[name]
        return name in self._journals

    def publish(self, name: str, topic: Topic, data: Json) -> None:
        journal = self._journal(name)
        seq = journal.seq + (1 + len(data.get("updates", "1")) if self._face.seq_skips else 1)
        time = wire.moment(self._face.now())
        message = {"type": "data", "topic": name, "seq": seq, "ts": time, "epoch": self.epoch, "data": data}
        journal.add(message)
        self._highest_seq = max(self._highest_seq, seq)
        for connection in self._readers(name, topic.symbol):
            self._face.faults.effects["seq_skips"] += self._face.seq_skips
            self._face.send(connection, message, *topic)

    def subscribe(self, connection: Connection, request: Json) -> None:
        face = self._face
        if (topics := self._parse(connection, request)) is None:
            return
        served = {name: topic for name, topic in topics.items() if face.subscribe(connection, name, *topic)}
        missed = self._missed(connection, request.get("resume"), served)
        reply: Json = {"type": "subscribed", "topics": list(connection.topics), "epoch": self.epoch}
        books = {name: topic.symbol for name, topic in served.items() if topic.kind == "book" and topic.symbol}
        if request.get("snapshot") is True and books and face.omit_snapshots:
            face.faults.effects["omit_snapshots"] += 1
        elif request.get("snapshot") is True and books:
            time = wire.moment(face.now())
            reply["snapshots"] = [
                {"topic": name, "ts": time, "data": wire.snapshot(face.market(symbol))}
                for name, symbol in books.items()
            ]
        face.send(connection, reply)
        # Assumed: the replay follows the snapshot, so it holds updates that the snapshot already has.
        for message in missed:
            face.send(connection, message, *served[message["topic"]])

    def unsubscribe(self, connection: Connection, request: Json) -> None:
        # Assumed: `unsubscribe` and its answer list `topics`, as `subscribe` does.
        if (topics := self._parse(connection, request)) is not None:
            dropped = [name for name in topics if self._face.unsubscribe(connection, name)]
            self._face.send(connection, {"type": "unsubscribed", "topics": dropped})

    def _journal(self, name: str) -> Journal:
        if name not in self._journals:
            # Starting above every number in use makes a resume from a forgotten journal fail.
            self._highest_seq += 40
            self._journals[name] = Journal(self._highest_seq, self._face.now())
        return self._journals[name]

    def _readers(self, name: str, symbol: str | None) -> list[Connection]:
        # Assumed: a wildcard's messages carry the exact topic.
        exact = self._face.audience(symbol).get(name, [])
        wild = self._face.audience(None).get(name.partition(".")[0] + ".*", [])
        return exact + [connection for connection in wild if connection not in exact]

    def _parse(self, connection: Connection, request: Json) -> dict[str, Topic] | None:
        """Assumed: one bad topic fails the whole request."""
        names, topics = request.get("topics"), {}
        for name in names if isinstance(names, list) and names else [None]:
            if name in USER_TOPICS and not self._face.accepts_key(connection.call.query.get("token")):
                self._face.send_error(connection, "UNAUTHORIZED", f"{name} needs a key")
                return None
            if (parsed := self._topic(str(name))) is None:
                self._face.send_error(connection, "VALIDATION_FAILED", f"unknown topic {name}")
                return None
            topics[parsed[0]] = parsed[1]
        return topics

    def _topic(self, name: str) -> tuple[str, Topic] | None:
        if name in USER_TOPICS:
            return name, Topic("account", None)
        family, _, rest = name.partition(".")
        if name in WILDCARDS:
            return name, Topic(FAMILIES[family], None)
        key, dot, interval = rest.partition(".")
        market = next((m for m in self._face.markets.values() if wire.pair_key(m) == key.upper()), None)
        if not (market and family in FAMILIES and (interval in wire.INTERVALS if family == "candles" else not dot)):
            return None
        return f"{family}.{key.upper()}{dot}{interval}", Topic(FAMILIES[family], market.symbol)

    def _missed(self, connection: Connection, resume: object, topics: dict[str, Topic]) -> list[Json]:
        if not isinstance(resume, dict) or not isinstance(cursors := resume.get("seq"), dict):
            return []
        cursors = {name: seq for name, seq in cursors.items() if name in topics and name not in WILDCARDS}
        if self._face.silent_resume_failure:
            self._face.faults.effects["silent_resume_failure"] += bool(cursors)
            return []
        missed: list[Json] = []
        for name, seq in cursors.items():
            journal = self._journals.get(name) if resume.get("epoch") == self.epoch else None
            if not (journal and isinstance(seq, int) and journal.floor <= seq <= journal.seq):
                self._face.send(connection, {"type": "connection_reset"})
                return []
            missed += [message for message in journal.messages if message["seq"] > seq]
        return missed
