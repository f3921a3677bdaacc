"""Toobit's public socket. A subscription is named `TOPIC.SYMBOL`, and its first frame is its only acknowledgement."""

from typing import TYPE_CHECKING

from tui.simulator.calls import Json
from tui.simulator.connection import Connection, Kind
from tui.simulator.market.records import Candle, Update
from tui.simulator.toobit.market_wire import Instrument, plain
from tui.simulator.toobit.rules import INTERVALS

if TYPE_CHECKING:
    from tui.simulator.toobit.face import ToobitFace

KINDS: dict[str, Kind] = {
    "diffDepth": "book",
    "depth": "book",
    "trade": "trade",
    **dict.fromkeys(("realtimes", "markPrice", "bookTicker", "index"), "ticker"),
    **dict.fromkeys((f"kline_{interval}" for interval in INTERVALS), "candle"),
}
REPLAYED_TRADES, DEPTH_LEVELS, MOST_KLINES = 60, 300, 2000


class Streams:
    def __init__(self, face: "ToobitFace") -> None:
        self._face = face
        self._changed: dict[Instrument, None] = {}  # since the last `depth` frames
        self._last_candles: dict[tuple[str, str], Candle] = {}

    def request(self, connection: Connection, request: Json) -> None:
        face, event, topic = self._face, request.get("event"), str(request.get("topic"))
        if event == "cancel_all":
            for name in list(connection.topics):
                face.unsubscribe(connection, name)
        elif event not in ("sub", "cancel"):
            face.send_error(connection, -10002, "Invalid event!")
        elif topic not in KINDS:
            face.send_error(connection, -10004, "Invalid topic!")
        else:
            # Assumed: the good symbols of a request are served, and a cancel gets no reply.
            for symbol in str(request.get("symbol")).split(","):
                if (found := self._find(topic, symbol)) is None:
                    face.send_error(connection, -100010, "Invalid Symbols!")
                elif event == "cancel":
                    face.unsubscribe(connection, f"{topic}.{symbol}")
                elif face.subscribe(connection, f"{topic}.{symbol}", KINDS[topic], found.market.symbol):
                    frame = self._frame(found, topic, self._first_data(found, topic, request), first=True)
                    face.send(connection, frame, KINDS[topic], found.market.symbol)

    def market_changed(self, found: Instrument, update: Update) -> None:
        found.deltas, found.changed = found.deltas + 1, update.time
        self._changed[found] = None
        topics = self._topics(found)
        if "diffDepth" in topics:
            self._push(found, "diffDepth", [found.delta(update)])
        if "trade" in topics and update.trades:
            self._push(found, "trade", [found.trade(trade) for trade in update.trades])
        if "bookTicker" in topics:
            time = found.forms.time(update.time)
            self._push(found, "bookTicker", {"e": "bookTicker", "E": time} | found.book_ticker(time))

    def pulse(self, count: int) -> None:
        if count % 3 == 0:
            changed, self._changed = self._changed, {}
            for found in changed:
                if "depth" in self._topics(found):
                    self._push(found, "depth", [found.snapshot(DEPTH_LEVELS)])
        if count % 10 == 0:
            for found in self._face.by_name.values():
                for topic in self._topics(found):
                    self._each_second(found, topic)

    def _each_second(self, found: Instrument, topic: str) -> None:
        now = self._face.now()
        if topic == "realtimes":
            self._push(found, topic, [found.realtimes(now)])
        elif topic == "index":
            self._push(found, topic, self._index(found))
        elif topic == "markPrice":
            mark = found.mark(now)
            listed = [{"symbol": found.name, "markPrice": mark["price"], "time": mark["time"]}]
            self._push(found, topic, listed if found.forms.listed_mark_price else mark)
        elif KINDS[topic] == "candle":
            sent = self._last_candles.get((found.name, topic))
            *ended, current = found.market.candles(topic.removeprefix("kline_"), 2)
            self._last_candles[found.name, topic] = current
            # Assumed: a candle's last change is sent before the next candle.
            for candle in [each for each in ended if sent and each.time == sent.time] + [current]:
                self._push(found, topic, [found.kline(candle)])

    def _find(self, topic: str, symbol: str) -> Instrument | None:
        if topic == "index":
            return next((i for i in self._face.by_name.values() if i.perpetual and i.index_token == symbol), None)
        found = self._face.by_name.get(symbol)
        return found if found and (found.perpetual or topic != "markPrice") else None

    def _first_data(self, found: Instrument, topic: str, request: Json) -> list[Json]:
        if KINDS[topic] == "book":
            return [found.snapshot(DEPTH_LEVELS if topic == "depth" else None)]
        if KINDS[topic] == "candle":
            params = request.get("params")
            limit = str(params.get("limit")) if isinstance(params, dict) else ""
            wanted = min(int(limit[:9]), MOST_KLINES) if limit.isdecimal() else 1
            candles = found.market.candles(topic.removeprefix("kline_"), wanted or 1)
            if len(self._face.audience(found.market.symbol)[f"{topic}.{found.name}"]) == 1:
                self._last_candles[found.name, topic] = candles[-1]
            return [found.kline(candle) for candle in candles]
        if topic == "trade":
            return [found.trade(trade) for trade in list(found.market.trades)[-REPLAYED_TRADES:]]
        if topic == "realtimes":
            return [found.realtimes(self._face.now())]
        return self._index(found) if topic == "index" else []

    def _index(self, found: Instrument) -> list[Json]:
        price, time = plain(found.mark_price), found.forms.time(int(self._face.now()))
        return [{"symbol": found.index_token, "index": price, "edp": price, "formula": "simulated", "time": time}]

    def _topics(self, found: Instrument) -> list[str]:
        return [name.partition(".")[0] for name in self._face.audience(found.market.symbol)]

    def _push(self, found: Instrument, topic: str, data: object) -> None:
        frame, symbol = self._frame(found, topic, data), found.market.symbol
        for connection in self._face.audience(symbol)[f"{topic}.{_subject(found, topic)}"]:
            self._face.send(connection, frame, KINDS[topic], symbol)

    def _frame(self, found: Instrument, topic: str, data: object, first: bool = False) -> Json:
        family, _, interval = topic.partition("_")
        params = {"realtimeInterval": "24h", "binary": "false"} | ({"klineType": interval} if interval else {})
        names = dict.fromkeys(("symbol", "symbolName") if isinstance(data, list) else (), _subject(found, topic))
        sent = found.forms.time(self._face.now())
        return {**names, "topic": family, "params": params, "data": data, "f": first, "sendTime": sent}


def _subject(found: Instrument, topic: str) -> str:
    return found.index_token if topic == "index" else found.name
