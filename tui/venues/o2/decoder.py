"""O2's market frames and answers, as events."""

from collections import defaultdict
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from tui.model import events
from tui.model.catalog import Listing
from tui.model.events import Event
from tui.model.frame import Frame
from tui.model.market import Market, Wants
from tui.model.market_data import Candle, Ticker, Trade, opposite
from tui.settings.schema import OptionValue
from tui.venues.common.decoder import MarketDecoder
from tui.venues.common.fields import loads
from tui.venues.o2 import VENUE, wire
from tui.venues.o2.candles import LiveCandles
from tui.venues.o2.complaints import complaint, is_complaint
from tui.venues.o2.depth import Depth
from tui.venues.o2.units import Scale, normal_id, seconds, seen_at

OLDER_BARS, BARS_AGAIN = "older", "again"
"""Tags of requests for bars, beside the first reading."""

_SIGNED, _VIEW = "subscribe_depth_update", "subscribe_depth_view"


class Decoder(MarketDecoder):
    def __init__(self, listing: Listing, options: Mapping[str, OptionValue]) -> None:
        super().__init__(listing, options)
        self._depths: dict[str, Depth] = {}
        self._candles: defaultdict[str, LiveCandles] = defaultdict(LiveCandles)
        self._last_streamed: dict[str, Decimal] = {}

    @staticmethod
    def read_markets(body: str) -> list[Market]:
        return [_market(pair) for pair in wire.Markets.model_validate(loads(body)).markets]

    def books(self) -> list[str]:
        return list(self._depths)

    def forget_book(self, market: str) -> None:
        self._depths.pop(market, None)

    def on_disconnect(self) -> None:
        super().on_disconnect()
        self._candles.clear()
        self._last_streamed.clear()

    def on_watching(self, wants: Wants) -> None:
        super().on_watching(wants)
        for market in list(self._candles):
            if (want := wants.get(market)) and (want.trades or want.intervals):
                self._candles[market].keep(want.intervals)
            else:
                del self._candles[market]

    def on_socket(self, frame: Frame) -> list[Event]:
        message = wire.read_frame(frame.body)
        if message is None:
            return [events.Pong()]
        if is_complaint(message):
            return [complaint(message), *self._resyncs_asked_by(message)]
        action = message.get("action")
        if action in (_SIGNED, "subscribe_depth", _VIEW):
            return self._depth(message, action, frame.body)
        if action in ("subscribe_trades", "trades") and "trades" in message:
            return self._streamed_trades(message, frame.time)
        return []

    def on_reply(self, frame: Frame) -> list[Event]:
        market = self._listed(frame.query.get("market_id", ""))
        if market is None:
            return []
        match frame.path.rpartition("/")[2]:
            case "trades":
                trades = _trades(loads(frame.body), market, self.options["trade_side"] != "taker")
                trades = trades if frame.query.get("direction") == "asc" else trades[::-1]
                self._candles[market.key].on_loaded_trades(trades)
                return [events.TradesUpdate(market.key, trades, history=True)]
            case "bars":
                return self._bars(frame, market)
            case "ticker":
                return self._ticker(loads(frame.body), market)
        return []

    def _listed(self, market_id: Any) -> Market | None:
        if not isinstance(market_id, str):
            raise ValueError("no market is named")
        return self.listing.by_native.get(normal_id(market_id))

    def _depth(self, message: dict[str, Any], action: str, body: str) -> list[Event]:
        whole = message.get("orders", message.get("view"))
        changes = message.get("changes")
        if action != _SIGNED and whole is None and changes is None:
            return []
        market = self._listed(message.get("market_id"))
        if market is None:
            return []
        depth = self._depths.get(market.key)
        if whole is None:
            signed = action == _SIGNED
            sides = wire.read_sides(changes, signed)
            return depth.on_changes(sides, signed, seen_at(message), body) if depth else []
        sides, seen = wire.read_sides(whole, signed=False), seen_at(message)
        depth = self._depths[market.key] = depth or Depth(market)
        return depth.on_view(sides, seen) if action == _VIEW else depth.on_snapshot(sides)

    def _resyncs_asked_by(self, message: dict[str, Any]) -> list[Event]:
        if not message.get("resync_required"):
            return []
        markets = self.books()
        if message.get("market_id"):
            named = self._listed(message["market_id"])
            markets = [named.key] if named else []
        return self.lose_books(markets, "the venue asked for a fresh snapshot")

    def _streamed_trades(self, message: dict[str, Any], now: float) -> list[Event]:
        market = self._listed(message.get("market_id"))
        # Assumed: streamed trades name the maker's side, as the SDK reads them. `trade_side` can say otherwise.
        trades = _trades(message, market, self.options["trade_side"] == "maker") if market else []
        if not (market and trades):
            return []
        self._last_streamed[market.key] = trades[-1].price
        changed = self._candles[market.key].on_trades(trades, now)
        updates = (events.CandlesUpdate(market.key, interval, candles) for interval, candles in changed.items())
        return [events.TradesUpdate(market.key, trades), *updates]

    def _bars(self, frame: Frame, market: Market) -> list[Event]:
        scale, interval = Scale(market), frame.query["resolution"]
        if interval not in VENUE.intervals:
            return []
        # A period without trades may come as a bar of zeros.
        candles = [_candle(bar, scale) for bar in wire.Bars.model_validate(loads(frame.body)).bars if bar.high]
        if frame.tag != OLDER_BARS:
            since = seconds(frame.query.get("from", 0))
            candles = self._candles[market.key].on_bars(interval, candles, since, frame.time)
        if frame.tag == BARS_AGAIN and not candles:
            return []  # An empty update would say that history ends here.
        return [events.CandlesUpdate(market.key, interval, candles, history=True)]

    def _ticker(self, rows: Any, market: Market) -> list[Event]:
        tickers = [_ticker(row, Scale(market)) for row in wire.read_tickers(rows)]
        if not tickers:
            return []
        # A poll can be slow to bring a price. If the stream has already told of it, the stream owes nothing.
        told = tickers[0].last is not None and tickers[0].last == self._last_streamed.get(market.key)
        return [*([events.TradesUpdate(market.key, ())] if told else []), events.TickerUpdate(market.key, tickers[0])]


def _market(pair: wire.Pair) -> Market:
    base, quote = pair.base, pair.quote
    extra = {"base_asset": base.asset, "base_decimals": str(base.decimals)}
    extra |= {"quote_asset": quote.asset, "quote_decimals": str(quote.decimals)}
    tick, step = (None if a.max_precision is None else Decimal(1).scaleb(-a.max_precision) for a in (quote, base))
    symbol = f"{base.symbol}/{quote.symbol}"
    return Market("o2", symbol, pair.market_id, base.symbol, quote.symbol, tick, step, extra=extra)


def _trades(message: Any, market: Market, makers_side: bool) -> list[Trade]:
    scale = Scale(market)
    return [
        Trade(
            row.trade_id,
            row.timestamp,
            scale.price(row.price),
            scale.quantity(row.quantity),
            opposite(row.side) if row.side and makers_side else row.side,
        )
        for row in wire.Trades.model_validate(message).trades
    ]


def _candle(bar: wire.Bar, scale: Scale) -> Candle:
    opened, high, low, close = map(scale.price, (bar.open, bar.high, bar.low, bar.close))
    return Candle(bar.timestamp, opened, high, low, close, scale.quantity(bar.buy_volume + bar.sell_volume))


def _ticker(row: wire.Ticker, scale: Scale) -> Ticker:
    last, opened, high, low, bid, ask = map(
        scale.price_if_any, (row.last, row.open, row.high, row.low, row.bid, row.ask)
    )
    # Assumed: each volume is raw, in the decimals of its own asset.
    quote_volume = None if row.quote_volume is None else scale.price(row.quote_volume)
    volume = scale.quantity_if_given(row.base_volume)
    return Ticker(row.timestamp or None, last, opened, high, low, volume, quote_volume, bid, ask)
