"""Tells a dead stream from a quiet market. The streams of one market vouch for each other.

A trade must move the book, the ticker and the candle; a new last price must come with a trade.
"""

from decimal import Decimal

from tui.model import events
from tui.model.market_data import Channel

_ORDER_SLACK: dict[Channel, float] = {"book": 1.0, "trades": 10.0, "ticker": 0.5, "candles": 0.5}
"""How long before its witness a stream may have spoken of the same change."""


class Witness:
    def __init__(self) -> None:
        self._heard: dict[Channel, float] = {}
        self._owed: dict[Channel, float] = {}
        self._last: Decimal | None = None

    def hear(self, event: events.MarketEvent, now: float) -> Channel | None:
        """Returns the channel that the event shows to be alive."""
        channel: Channel
        match event:
            case events.TradesUpdate(history=False):
                channel = "trades"
                if event.trades:
                    self._owe(now, "book", "ticker", "candles")
            case events.TickerUpdate(history=False):
                channel = "ticker"
                before, self._last = self._last, event.ticker.last
                if before is not None and before != self._last:
                    self._owe(now, "trades")
            case events.CandlesUpdate(history=False):
                channel = "candles"
            case events.BookSnapshot():
                self._owed.pop("book", None)
                return None
            case _:
                return None
        self.note(channel, now)
        return channel

    def note(self, channel: Channel, now: float) -> None:
        self._heard[channel] = now
        if self._owed:
            self._owed.pop(channel, None)

    def overdue(self, channel: Channel, now: float, grace: float) -> bool:
        """True once for each debt."""
        if now - self._owed.get(channel, now) <= grace:
            return False
        del self._owed[channel]
        return True

    def _heard_since(self, channel: Channel, time: float) -> bool:
        return self._heard.get(channel, float("-inf")) >= time

    def _owe(self, now: float, *channels: Channel) -> None:
        for channel in channels:
            if not self._heard_since(channel, now - _ORDER_SLACK[channel]):
                self._owed.setdefault(channel, now)
