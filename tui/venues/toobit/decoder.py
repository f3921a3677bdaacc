"""Toobit's market frames and answers, as events. Every size leaves here in coins."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from tui.model import events
from tui.model.catalog import Listing
from tui.model.events import Event
from tui.model.frame import Frame
from tui.model.market import Market
from tui.model.market_data import Candle, Side, Ticker, Trade
from tui.settings.schema import OptionValue
from tui.venues.common.decoder import MarketDecoder
from tui.venues.common.fields import checked_time, loads
from tui.venues.toobit import markets, wire
from tui.venues.toobit.control import read_answer, read_control
from tui.venues.toobit.markets import coins, levels_in_coins
from tui.venues.toobit.sequencer import Habits, Sequencer

CONFIRMS = "confirms"
"""The tag of a socket whose client asks for a second snapshot."""

_BOOK_TOPICS = ("diffDepth", "depth")
_TOPIC = re.compile(r'"topic":\s*"(\w+)"')
_SYMBOL = re.compile(r'"symbol":\s*"([^"]+)"')
_DEFAULT_DEPTH = "100"


class Decoder(MarketDecoder):
    def __init__(self, listing: Listing, options: Mapping[str, OptionValue]) -> None:
        super().__init__(listing, options)
        self._sequencers: dict[str, Sequencer] = {}
        self._habits = Habits()
        self._tickers: dict[str, Ticker] = {}

    @staticmethod
    def read_markets(body: str) -> list[Market]:
        return markets.read_markets(body)

    def books(self) -> list[str]:
        return list(self._sequencers)

    def forget_book(self, market: str) -> None:
        self._sequencers.pop(market, None)

    def on_socket(self, frame: Frame) -> list[Event]:
        body = frame.body
        if '"topic":"diffDepth"' in body and '"data":[' in body:
            return self._book(wire.read_book_text(body), frame)
        message = loads(body)
        if not isinstance(message, dict):
            raise ValueError("not an object")
        if "topic" not in message or "data" not in message:
            found = read_control(message, frame)
        elif message["topic"] in _BOOK_TOPICS:
            return self._book(wire.read_book(message), frame)
        else:
            found = self._push(message)
        return found + [event for book in self._sequencers.values() for event in book.release_overdue(frame.time)]

    def on_unreadable(self, frame: Frame) -> list[Event]:
        topic, symbol = _TOPIC.search(frame.body), _SYMBOL.search(frame.body)
        if topic and topic[1] not in _BOOK_TOPICS:
            return []
        market = self._market(symbol[1] if symbol else None)
        lost = [market.key] if market else self.books()
        for key in self._sequencers.keys() & lost:
            self._sequencers[key].lose_step()
        return [events.Resync(key, "an unreadable frame may have been a book update") for key in lost]

    def on_reply(self, frame: Frame) -> list[Event]:
        answer, symbol = read_answer(frame), frame.query.get("symbol")
        if answer is None:
            return []
        rows = answer if isinstance(answer, list) else [answer]
        match frame.path.rpartition("/")[2]:
            case "time":
                return [events.ServerTime(wire.Time.model_validate(answer).time)]
            case "24hr":
                return self._days(rows, symbol, history=True)
            case "bookTicker":
                return self._quotes(rows, symbol)
            case "markPrice":
                return self._marks(rows, symbol)
            case "fundingRate":
                fundings = ((self._market(row.symbol), row) for row in wire.read_fundings(rows))
                return [events.MarkUpdate(m.key, None, row.rate, row.next_time or None) for m, row in fundings if m]
        market = self._market(symbol)
        return self._history(market, frame, answer) if market else []

    def _history(self, market: Market, frame: Frame, answer: Any) -> list[Event]:
        match frame.path.rpartition("/")[2]:
            case "klines":
                return [events.CandlesUpdate(market.key, frame.query["interval"], _candles(market, answer), True)]
            case "trades":
                return [events.TradesUpdate(market.key, _rest_trades(market, answer), history=True)]
            case "depth" | "merged":
                depth, limit = wire.Depth.model_validate(answer), int(frame.query.get("limit", _DEFAULT_DEPTH))
                # It has no counter, so the stream's deltas cannot follow it.
                self.forget_book(market.key)
                bids, asks = levels_in_coins(market, depth.bids), levels_in_coins(market, depth.asks)
                return [events.BookSnapshot(market.key, bids, asks, limit=limit)]
        return []

    def _book(self, frame: wire.BookFrame, carrier: Frame) -> list[Event]:
        market = self.listing.by_native.get(frame["symbol"])
        if market is None:
            return []
        key, stamp = market.key, frame.get("sendTime")
        sent = checked_time(int(stamp) / 1000) if stamp else None
        is_whole = frame["topic"] == "depth"
        replaces = is_whole or frame.get("f")
        found: list[Event] = []
        for item in frame["data"] or ([{}] if replaces else []):
            bids, asks = levels_in_coins(market, item.get("b", ())), levels_in_coins(market, item.get("a", ()))
            if replaces:
                sequencer = self._sequencers.setdefault(key, Sequencer(key, self._habits, carrier.tag == CONFIRMS))
                found += sequencer.on_snapshot(events.BookSnapshot(key, bids, asks, time=sent))
                replaces = is_whole
            elif key in self._sequencers:
                delta = events.BookDelta(key, bids, asks, int(item.get("o") or 0) or None, sent)
                found += self._sequencers[key].on_delta(delta, carrier.time)
        if is_whole:
            found.append(events.BookDelta(key, (), (), time=sent))
        return found

    def _push(self, message: dict[str, Any]) -> list[Event]:
        topic, _, interval = str(message["topic"]).partition("_")
        if topic in ("realtimes", "wholeRealTime"):
            push = wire.Push.model_validate(message)
            return self._days(push.rows, push.symbol, history=False)
        if topic in ("bookTicker", "wholeBookTicker", "markPrice"):
            push = wire.Push.model_validate(message)
            return (self._marks if topic == "markPrice" else self._quotes)(push.rows, push.symbol)
        if topic not in ("trade", "kline"):
            return []
        push = wire.Push.model_validate(message)
        if (market := self._market(push.symbol)) is None:
            return []
        if topic == "trade":
            return [events.TradesUpdate(market.key, _stream_trades(market, push.rows), history=bool(push.first))]
        if not (interval := (push.params and push.params.interval) or interval):
            raise ValueError("a candle without an interval")
        return [events.CandlesUpdate(market.key, interval, _candles(market, push.rows))]

    def _days(self, rows: Any, symbol: str | None, history: bool) -> list[Event]:
        listed = ((self._market(row.symbol or symbol), row) for row in wire.read_days(rows))
        tickers = {market.key: _ticker(market, row) for market, row in listed if market}
        self._tickers |= tickers
        return [events.TickerUpdate(key, ticker, history) for key, ticker in tickers.items()]

    def _quotes(self, rows: Any, symbol: str | None) -> list[Event]:
        """The best prices join the last 24-hour figures. They count as history: they say nothing of that stream."""
        found: list[Event] = []
        for row in wire.read_quotes(rows):
            if market := self._market(row.symbol or symbol):
                ticker = replace(self._tickers.get(market.key, Ticker()), bid=row.bid or None, ask=row.ask or None)
                found.append(events.TickerUpdate(market.key, ticker, history=True))
        return found

    def _marks(self, rows: Any, symbol: str | None) -> list[Event]:
        listed = ((self._market(row.symbol or symbol), row.price) for row in wire.read_marks(rows))
        return [events.MarkUpdate(market.key, price) for market, price in listed if market and price]

    def _market(self, native: str | None) -> Market | None:
        return self.listing.by_native.get(native or "")


def _trade(market: Market, row: wire.Print, trade_id: str, bought: bool, sequence: int) -> Trade:
    side: Side = "buy" if bought else "sell"
    return Trade(trade_id, row.time, row.price, coins(market, row.size), side, sequence)


def _stream_trades(market: Market, rows: Any) -> list[Trade]:
    return [
        _trade(market, row, row.id, row.taker_bought, int(row.id) if row.id.isdecimal() else 0)
        for row in wire.read_stream_trades(rows)
    ]


def _rest_trades(market: Market, rows: Any) -> list[Trade]:
    """They have no ids, so each is named by its time and its place within that millisecond."""
    trades: list[Trade] = []
    for row in wire.read_rest_trades(rows):
        place = trades[-1].sequence + 1 if trades and trades[-1].time == row.time else 0
        trades.append(_trade(market, row, f"{round(row.time * 1000)}-{place}", not row.buyer_was_maker, place))
    return trades


def _candles(market: Market, rows: Any) -> list[Candle]:
    # Assumed: a perpetual's streamed volume is in contracts, as it is over REST. The same goes for its ticker.
    return [
        Candle(row.time, row.open, row.high, row.low, row.close, coins(market, row.volume), row.quote_volume)
        for row in sorted(wire.read_klines(rows), key=lambda row: row.time)
    ]


def _ticker(market: Market, row: wire.Day) -> Ticker:
    """A price of zero means that there is none."""
    last, opened, high, low, bid, ask = (p or None for p in (row.last, row.open, row.high, row.low, row.bid, row.ask))
    volume = None if row.volume is None else coins(market, row.volume)
    return Ticker(row.time, last, opened, high, low, volume, row.quote_volume, bid, ask)
