"""Binance's market frames and answers, as events."""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from tui.model import events
from tui.model.catalog import Listing
from tui.model.events import Event
from tui.model.frame import Frame
from tui.model.market import Market
from tui.model.market_data import Candle, Ticker, Trade
from tui.model.numbers import trimmed
from tui.settings.schema import OptionValue
from tui.venues.binance import wire
from tui.venues.binance.sequencer import Sequencer
from tui.venues.common.decoder import MarketDecoder
from tui.venues.common.fields import loads

SHUTDOWN = "shutdown"
_STREAM_NAME = re.compile(r'\{"stream":"([^"@]+)@([^"]+)"')
_DEFAULT_DEPTH = "100"


def answer_to(request_id: object) -> str:
    return f"answer {request_id}"


class Decoder(MarketDecoder):
    def __init__(self, listing: Listing, options: Mapping[str, OptionValue]) -> None:
        super().__init__(listing, options)
        self._sequencers: dict[str, Sequencer] = {}

    @staticmethod
    def read_markets(body: str) -> list[Market]:
        symbols = wire.ExchangeInfo.model_validate(loads(body)).symbols
        return [_market(symbol) for symbol in symbols if symbol.status == "TRADING"]

    def books(self) -> list[str]:
        return list(self._sequencers)

    def forget_book(self, market: str) -> None:
        self._sequencers.pop(market, None)

    def on_socket(self, frame: Frame) -> list[Event]:
        body = frame.body
        if '"depthUpdate"' in body and body.startswith('{"stream"'):
            return self._diff(wire.read_diff_frame(body)["data"])
        message = loads(body)
        data = message.get("data", message)
        if not isinstance(data, dict):
            return []
        if "e" in data:
            return self._push(data)
        if "stream" in message:
            # Book tickers and partial books have no `e`. A diff without one is damaged.
            return self._diff(wire.read_diff(data)) if "U" in data or ("u" in data and "B" not in data) else []
        return _control(message)

    def on_unreadable(self, frame: Frame) -> list[Event]:
        named = _STREAM_NAME.match(frame.body)
        if named is None:
            return super().on_unreadable(frame)
        market = self.listing.by_native.get(named[1].upper())
        lost = [market.key] if market and named[2].startswith("depth") else []
        return self.lose_books(lost, "a book update was unreadable")

    def on_reply(self, frame: Frame) -> list[Event]:
        route = frame.path.rpartition("/")[2]
        if route == "24hr":
            rows = loads(frame.body)
            tickers = wire.read_tickers(rows if isinstance(rows, list) else [rows])
            listed = ((self.listing.by_native.get(ticker.symbol), ticker) for ticker in tickers)
            return [events.TickerUpdate(market.key, _ticker(row), history=True) for market, row in listed if market]
        market = self.listing.by_native.get(frame.query.get("symbol", ""))
        if market is None:
            return []
        match route:
            case "depth":
                depth = wire.Depth.model_validate(loads(frame.body))
                limit = int(frame.query.get("limit", _DEFAULT_DEPTH))
                snapshot = events.BookSnapshot(market.key, depth.bids, depth.asks, depth.last_update_id, limit)
                return self._sequencer(market.key).on_snapshot(snapshot, depth.last_update_id)
            case "aggTrades":
                trades = [_trade(row) for row in wire.read_trades(loads(frame.body))]
                return [events.TradesUpdate(market.key, trades, history=True)]
            case "klines":
                candles = [_candle(row) for row in wire.read_klines(loads(frame.body))]
                return [events.CandlesUpdate(market.key, frame.query["interval"], candles, history=True)]
        return []

    def _push(self, data: dict[str, Any]) -> list[Event]:
        if data["e"] == "serverShutdown":
            return [events.Signal(SHUTDOWN)]
        if data["e"] == "depthUpdate":
            return self._diff(wire.read_diff(data))
        market = self.listing.by_native.get(data.get("s", ""))
        if market is None:
            return []
        match data["e"]:
            case "aggTrade":
                return [events.TradesUpdate(market.key, [_trade(wire.AggTrade.model_validate(data))])]
            case "kline":
                kline = wire.Kline.model_validate(data["k"])
                return [events.CandlesUpdate(market.key, kline.interval, [_candle(kline)])]
            case "24hrTicker" | "24hrMiniTicker":
                return [events.TickerUpdate(market.key, _ticker(wire.StreamTicker.model_validate(data)))]
        return []

    def _diff(self, diff: wire.Diff) -> list[Event]:
        market = self.listing.by_native.get(diff["s"])
        if market is None:
            return []
        first, last, sent = diff["U"], diff["u"], diff.get("E")
        if first > last:
            raise ValueError("a diff ends before it begins")
        delta = events.BookDelta(market.key, diff["b"], diff["a"], last, sent and sent / 1000)
        return self._sequencer(market.key).on_diff(first, last, delta)

    def _sequencer(self, market: str) -> Sequencer:
        return self._sequencers.get(market) or self._sequencers.setdefault(market, Sequencer(market))


def _control(message: dict[str, Any]) -> list[Event]:
    """Errors are documented flat and reported nested."""
    error = message.get("error") or (message if "code" in message else None)
    if error is None:
        return [events.Signal(answer_to(message["id"]))] if "id" in message else []
    words = str(error.get("msg", error) if isinstance(error, dict) else error)
    return [events.EndLink(f"Binance refused a subscription: {words}")]


def _market(symbol: wire.Symbol) -> Market:
    tick, step = _rule(symbol.filter("PRICE_FILTER").tick), _rule(symbol.filter("LOT_SIZE").step)
    return Market("binance", f"{symbol.base}/{symbol.quote}", symbol.symbol, symbol.base, symbol.quote, tick, step)


def _rule(size: Decimal | None) -> Decimal | None:
    """Zero means that there is no rule."""
    return trimmed(size) if size else None


def _trade(row: wire.AggTrade) -> Trade:
    return Trade(str(row.id), row.time, row.price, row.quantity, "sell" if row.buyer_was_maker else "buy", row.id)


def _candle(row: wire.Kline) -> Candle:
    return Candle(row.time, row.open, row.high, row.low, row.close, row.volume, row.quote_volume)


def _ticker(row: wire.StreamTicker | wire.RestTicker) -> Ticker:
    """A price of zero means that there is none."""
    last, opened, high, low, bid, ask = (p or None for p in (row.last, row.open, row.high, row.low, row.bid, row.ask))
    return Ticker(row.time, last, opened, high, low, row.volume, row.quote_volume, bid, ask)
