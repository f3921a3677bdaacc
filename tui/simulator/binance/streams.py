"""Binance's market streams: subscribing, and what each stream sends at which pace."""

import re
from dataclasses import dataclass, field
from typing import TYPE_CHECKING
from urllib.parse import unquote

from tui.simulator.binance import market_wire as wire
from tui.simulator.binance.rules import INTERVALS
from tui.simulator.calls import Json, decode_object
from tui.simulator.connection import Connection, Kind
from tui.simulator.market.bars import candle_end
from tui.simulator.market.book import Change
from tui.simulator.market.market import Market
from tui.simulator.market.records import Update

if TYPE_CHECKING:
    from tui.simulator.binance.face import BinanceFace

ALL_TICKERS = "!miniTicker@arr"
MOST_STREAMS = 1024
KINDS: dict[str, Kind] = {
    **{f"depth{levels}{pace}": "book" for levels in ("", "5", "10", "20") for pace in ("", "@100ms", "@1000ms")},
    **{f"kline_{interval}": "candle" for interval in INTERVALS},
    "trade": "trade",
    "aggTrade": "trade",
    "ticker": "ticker",
    "miniTicker": "ticker",
    "bookTicker": "ticker",
}


@dataclass
class Progress:
    """How far one stream has got."""

    sequence: int
    trade_id: int
    changes: list[Change] = field(default_factory=list)
    touch: Json | None = None
    open_candle: int | None = None


class Streams:
    def __init__(self, face: "BinanceFace") -> None:
        self._face = face
        self._progress: dict[str, Progress] = {}
        self._listed_trade_ids: dict[str, int] = {}

    def opened(self, connection: Connection) -> None:
        call = connection.call
        connection.state.combined = call.path.startswith("/stream")
        names = call.query.get("streams", "") if connection.state.combined else unquote(call.path.removeprefix("/ws"))
        for name in names.split("/"):
            # Clients such as ccxt number their sockets: /ws/0.
            if "@" in name:
                self._subscribe(connection, name)

    def received(self, connection: Connection, text: str) -> None:
        if (message := decode_object(text)) is None:
            self._face.send(connection, {"error": {"code": 3, "msg": "Invalid JSON"}})
            connection.close(1008, "Invalid request")
            return
        request_id = message.get("id")
        if isinstance(request_id, int | None) or re.fullmatch(r"[A-Za-z0-9]{1,36}", str(request_id)):
            reply = self._obey(connection, message.get("method"), message.get("params", []))
            self._face.send(connection, reply | {"id": request_id})
        else:
            self._face.send(connection, _bad_request("request ID must be an unsigned integer"))

    def market_changed(self, market: Market, update: Update) -> None:
        for name in self._face.audience(market.symbol):
            stream, progress = name.partition("@")[2], self._progress[name]
            if stream == "depth@100ms":
                self._send(name, market, wire.depth_update(market, update.changes, update.time))
            elif stream in ("depth", "depth@1000ms"):
                progress.changes += update.changes
            elif stream in ("trade", "aggTrade"):
                fields = wire.plain_trade if stream == "trade" else wire.aggregate_trade
                for trade in update.trades:
                    self._send(name, market, wire.event(stream, market, update.time) | fields(trade))
            elif stream == "bookTicker" and progress.touch != (touch := wire.touch(market)):
                progress.touch = touch
                self._send(name, market, wire.book_ticker(market))
            elif stream.endswith("@100ms"):
                self._send_top(name, market)

    def each_second(self, second: int) -> None:
        now = self._face.now()
        for market in self._face.markets.values():
            for name in self._face.audience(market.symbol):
                stream, progress = name.partition("@")[2], self._progress[name]
                if stream.startswith("kline_"):
                    if stream == "kline_1s" or second % 2 == 0:
                        self._send_candles(name, market, stream.removeprefix("kline_"))
                elif progress.sequence != market.sequence:
                    progress.sequence = market.sequence
                    if stream in ("ticker", "miniTicker"):
                        self._send(name, market, wire.ticker(market, now, mini=stream == "miniTicker"))
                    elif progress.changes:
                        self._send(name, market, wire.depth_update(market, progress.changes, now))
                        progress.changes = []
                    elif re.fullmatch(r"depth\d+(@1000ms)?", stream):
                        self._send_top(name, market)
        if ALL_TICKERS in self._face.audience(None):
            seen, markets = self._listed_trade_ids, self._face.markets.values()
            if changed := [market for market in markets if seen.get(market.symbol) != market.last_trade_id]:
                seen.update((market.symbol, market.last_trade_id) for market in changed)
                self._send(ALL_TICKERS, None, [wire.ticker(market, now, mini=True) for market in changed])

    def _obey(self, connection: Connection, method: object, params: object) -> Json:
        if not isinstance(params, list):
            return _bad_request("params must be a list")
        if method == "LIST_SUBSCRIPTIONS":
            return {"result": list(connection.topics)}
        if method in ("GET_PROPERTY", "SET_PROPERTY"):
            return _property(connection, method == "SET_PROPERTY", params)
        if method not in ("SUBSCRIBE", "UNSUBSCRIBE") or not all(isinstance(name, str) for name in params):
            return _bad_request("unknown method or stream names")
        if method == "SUBSCRIBE" and len(connection.topics.keys() | params) > MOST_STREAMS:
            self._face.cut_off(connection, f"more than {MOST_STREAMS} streams")
        for name in params:
            (self._subscribe if method == "SUBSCRIBE" else self._face.unsubscribe)(connection, name)
        return {"result": None}

    def _subscribe(self, connection: Connection, name: str) -> None:
        symbol, _, stream = name.partition("@")
        market = self._face.by_name.get(symbol.upper()) if symbol == symbol.lower() else None
        if market and stream in KINDS:
            if name not in self._face.audience(market.symbol):
                self._progress[name] = Progress(market.sequence, market.last_trade_id)
            self._face.subscribe(connection, name, KINDS[stream], market.symbol)
        else:
            # Assumed: an unknown name is acknowledged and stays silent, as third parties report.
            self._face.subscribe(connection, name, "ticker" if name == ALL_TICKERS else "control")

    def _send_top(self, name: str, market: Market) -> None:
        self._send(name, market, wire.depth(market, int(name.split("@")[1].removeprefix("depth"))))

    def _send_candles(self, name: str, market: Market, interval: str) -> None:
        progress, now = self._progress[name], self._face.now()
        ended = progress.open_candle is not None and now >= candle_end(progress.open_candle, interval)
        unsent = market.last_trade_id - progress.trade_id
        if not (unsent or ended):
            return
        candles = market.candles(interval, 2)
        for candle in candles:
            later_trades = sum(later.trades for later in candles if later.time > candle.time)
            if unsent > later_trades or candle.time == progress.open_candle:
                self._send(name, market, wire.kline(market, candle, interval, later_trades, now))
        progress.trade_id = market.last_trade_id
        progress.open_candle = candles[-1].time if now < candle_end(candles[-1].time, interval) else None

    def _send(self, name: str, market: Market | None, data: object) -> None:
        symbol = market.symbol if market else None
        for connection in self._face.audience(symbol)[name]:
            payload = {"stream": name, "data": data} if connection.state.combined else data
            self._face.send(connection, payload, connection.topics[name].kind, symbol)


def _bad_request(why: str) -> Json:
    return {"error": {"code": 2, "msg": f"Invalid request: {why}"}}


def _property(connection: Connection, change: bool, params: list[object]) -> Json:
    if params[:1] != ["combined"]:
        return {"error": {"code": 0, "msg": "Unknown property"}}
    if not change:
        return {"result": connection.state.combined}
    if len(params) != 2 or not isinstance(params[1], bool):
        return {"error": {"code": 1, "msg": "Invalid value type: expected Boolean"}}
    connection.state.combined = params[1]
    return {"result": None}
