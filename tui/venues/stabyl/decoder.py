"""Stabyl's market frames and answers, as events."""

import re
from collections.abc import Mapping
from dataclasses import replace
from operator import itemgetter
from typing import Any
from urllib.parse import unquote

from tui.model import events
from tui.model.catalog import Listing
from tui.model.events import Event, Signal
from tui.model.frame import Frame
from tui.model.market_data import Candle, Ticker, Trade
from tui.settings.schema import OptionValue
from tui.venues.common.decoder import MarketDecoder
from tui.venues.common.fields import loads
from tui.venues.stabyl import wire
from tui.venues.stabyl.cursors import ANSWERED, MISSED, RESET, Cursors, is_replayed
from tui.venues.stabyl.sequencer import Batch, Sequencer

_OTHER_TOPIC = re.compile(r'"topic"\s*:\s*"(?:trades|ticker|candles)\.')
_by_sequence = itemgetter("sequence")


class Decoder(MarketDecoder):
    def __init__(self, listing: Listing, options: Mapping[str, OptionValue]) -> None:
        super().__init__(listing, options)
        self.cursors = Cursors()
        self.losses = 0
        """How often this connection lost its books. A REST snapshot is tagged with it, to catch one made before."""
        self._sequencers: dict[str, Sequencer] = {}
        self._last_trades: dict[str, Trade] = {}
        self._before_outage: dict[str, Trade] = {}

    def books(self) -> list[str]:
        return list(self._sequencers)

    def forget_book(self, market: str) -> None:
        self._sequencers.pop(market, None)

    def lose_books(self, markets: list[str], reason: str) -> list[Event]:
        self.losses += 1
        return super().lose_books(markets, reason)

    def on_disconnect(self) -> None:
        super().on_disconnect()
        self.losses = 0
        self._before_outage = dict(self._last_trades)

    def on_unreadable(self, frame: Frame) -> list[Event]:
        harmless = _OTHER_TOPIC.search(frame.body, 0, 200) and "orderbook." not in frame.body
        return [Signal(MISSED), *([] if harmless else super().on_unreadable(frame))]

    def on_socket(self, frame: Frame) -> list[Event]:
        message = loads(frame.body)
        match message["type"]:
            case "data":
                return self._data(frame, wire.Envelope.model_validate(message))
            case "subscribed":
                return self._subscribed(wire.Subscribed.model_validate(message))
            case "connection_reset":
                self.cursors.forget()
                return [*self._start_again("Stabyl could not resume the stream"), Signal(RESET)]
            case "error":
                return [events.VenueError(wire.complaint(message)[1])]
        return []

    def on_reply(self, frame: Frame) -> list[Event]:
        *_, pair, route = frame.path.split("/")
        market = self._market(unquote(pair) if route == "snapshot" else frame.query.get("pair_id", ""))
        if market is None:
            return []
        match route:
            case "snapshot":
                book = wire.Book.model_validate(wire.read_reply(frame.body))
                if frame.tag not in ("", str(self.losses)):
                    return [events.Resync(market, "the snapshot may predate a loss")]
                snapshot = _snapshot(market, book, int(frame.query.get("levels", 0)))
                return self._sequencer(market).on_snapshot(snapshot, book.sequence)
            case "trades":
                trades = wire.Trades.model_validate(wire.read_reply(frame.body)).trades or []
                return [events.TradesUpdate(market, [_trade(row) for row in trades], history=True)]
            case "candles":
                rows = wire.Candles.model_validate(wire.read_reply(frame.body)).candles or []
                return [events.CandlesUpdate(market, frame.query["interval"], [_candle(row) for row in rows], True)]
        return []

    def _subscribed(self, answer: wire.Subscribed) -> list[Event]:
        entries = [entry for entry in answer.snapshots or () if entry.topic.startswith("orderbook.")]
        books = {self._market_of(entry.topic, entry.data): wire.Book.model_validate(entry.data) for entry in entries}
        result = self._enter(answer.epoch)
        for market, book in books.items():
            if market:
                result += self._sequencer(market).on_snapshot(_snapshot(market, book), book.sequence)
        for topic in answer.topics or ():
            market = self._market_of(topic, {}) if topic.startswith("orderbook.") else None
            if market and not self._sequencer(market).loaded:
                result.append(events.Resync(market, "the subscription came without a snapshot"))
        return [*result, Signal(ANSWERED)]

    def _data(self, frame: Frame, envelope: wire.Envelope) -> list[Event]:
        family, data = envelope.topic.partition(".")[0], envelope.data
        market = self._market_of(envelope.topic, data)
        if market is None:
            return []
        update: Event
        match family:
            case "orderbook":
                return self._book(market, envelope, frame)
            case "trades":
                trade = _trade(wire.Trade.model_validate(data))
                update = events.TradesUpdate(market, [trade], is_replayed(frame, envelope))
            case "ticker":
                update = events.TickerUpdate(market, _ticker(wire.Ticker.model_validate(data), envelope.ts))
            case "candles":
                row = wire.Candle.model_validate(data)
                update = events.CandlesUpdate(market, row.interval or envelope.topic.split(".")[2], [_candle(row)])
            case _:
                return []
        result = self._enter(envelope.epoch)
        step = self.cursors.advance(envelope.topic, envelope.seq)
        if family == "trades" and (step is None or step > 0):
            result += self._join_tape(market, trade, unbroken=step == 1)
        return [*result, update, *([Signal(MISSED)] if step and step > 1 and family != "ticker" else [])]

    def _join_tape(self, market: str, trade: Trade, unbroken: bool) -> list[Event]:
        """History that reaches back to the last trade before an outage closes the hole in the tape."""
        before, self._last_trades[market] = self._before_outage.pop(market, None), trade
        return [events.TradesUpdate(market, [before], history=True)] if before and unbroken else []

    def _book(self, market: str, envelope: wire.Envelope, frame: Frame) -> list[Event]:
        if (seq := envelope.seq) is None:
            raise ValueError("a book update has no seq")
        data = envelope.data
        book = wire.Book.model_validate(data) if data.get("updates") is None else None
        updates = [] if book else sorted(wire.read_updates(data["updates"]), key=_by_sequence)
        result = self._enter(envelope.epoch)
        self.cursors.advance(envelope.topic, seq)
        sent = None if is_replayed(frame, envelope) else envelope.ts
        if book:
            snapshot = replace(_snapshot(market, book), time=sent)
            return result + self._sequencer(market).on_full_book(snapshot, book.sequence, seq)
        return result + self._sequencer(market).on_batch(Batch(seq, updates), sent, frame.time)

    def _enter(self, epoch: str | None) -> list[Event]:
        return self._start_again("Stabyl's stream started again") if self.cursors.enter(epoch) else []

    def _start_again(self, reason: str) -> list[Event]:
        return [*self.lose_books(self.books(), reason), Signal(MISSED)]

    def _market_of(self, topic: str, data: dict[str, Any]) -> str | None:
        """A wildcard's messages may not name the pair in their topic."""
        pair = topic.partition(".")[2].partition(".")[0]
        return self._market(data["pair_id"] if pair == "*" else pair)

    def _market(self, pair: str) -> str | None:
        market = self.listing.by_native.get(pair.upper().replace("/", "_"))
        return market.key if market else None

    def _sequencer(self, market: str) -> Sequencer:
        return self._sequencers.get(market) or self._sequencers.setdefault(market, Sequencer(market))


def _snapshot(market: str, book: wire.Book, asked: int = 0) -> events.BookSnapshot:
    bids, asks = ([(level["price"], level["quantity"]) for level in side or ()] for side in (book.bids, book.asks))
    longest = max(len(bids), len(asks))
    # Assumed: Stabyl may cap a snapshot without saying so, and a cap would be a round number of 100 or more.
    capped = longest >= 100 and longest % 50 == 0
    return events.BookSnapshot(market, bids, asks, book.sequence, longest if capped else asked or None)


def _trade(row: wire.Trade) -> Trade:
    # Assumed: `side` is the taker's.
    return Trade(row.id, row.time, row.price, row.quantity, wire.side_of(row.side), row.sequence or 0)


def _candle(row: wire.Candle) -> Candle:
    # Assumed: `timestamp` is when the candle opened.
    return Candle(row.timestamp, row.open, row.high, row.low, row.close, row.volume, row.volume_quote)


def _ticker(row: wire.Ticker, sent: float | None) -> Ticker:
    """A price of zero means that there is none."""
    last, bid, ask = (price or None for price in (row.last, row.best_bid, row.best_ask))
    return Ticker(row.timestamp or sent, last, volume=row.volume, quote_volume=row.volume_quote, bid=bid, ask=ask)
