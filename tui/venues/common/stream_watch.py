"""Acts on the witnesses: a stream that owes a message is marked, subscribed afresh, and in the end reconnected."""

import asyncio
from collections import defaultdict
from typing import TYPE_CHECKING

from tui.model import events
from tui.model.market_data import Channel
from tui.model.status import Status
from tui.venues.common.topic import Topic
from tui.venues.common.witness import Witness

if TYPE_CHECKING:
    from tui.venues.common.market_client import MarketClient

_AFTER_DRIFT_SECONDS = 2.0
_STOPPED: dict[Channel, str] = {
    "book": "the order book's stream has stopped",
    "trades": "the price moves but no trades arrive",
    "ticker": "trades arrive but the ticker does not move",
    "candles": "trades arrive but the candles do not move",
}


class StreamWatch:
    """Lives for one connection. `distrusted` names the books that the one before left under suspicion."""

    def __init__(self, client: "MarketClient", distrusted: set[str]) -> None:
        self.distrusted = distrusted
        self._client = client
        self._now = asyncio.get_running_loop().time
        self._witnesses: defaultdict[str, Witness] = defaultdict(Witness)
        self._drifted: dict[str, float] = {}
        self._stopped: set[tuple[str, Channel]] = set()

    def hear(self, event: events.MarketEvent) -> None:
        channel = self._witnesses[event.market].hear(event, self._now())
        if isinstance(event, events.BookAudited):
            if event.matched:
                self._clear(event.market, "book")
            else:
                self._drifted[event.market] = self._now()
                self._mark(event.market, "book", _STOPPED["book"])
        elif channel and self._stopped:
            self._clear(event.market, channel)

    def hear_delta(self, market: str, now: float) -> None:
        self._witnesses[market].note("book", now)
        if self._stopped:
            self._clear(market, "book")

    def follow(self, books: set[str]) -> None:
        """A snapshot alone does not clear a suspected book: its stream must speak, or an audit must match."""
        self.distrusted &= books
        self._stopped = {(key, channel) for key, channel in self._stopped if channel != "book" or key in books}
        for key in list(self.distrusted):
            if (key, "book") not in self._stopped:
                self._mark(key, "book", "checking that the order book's stream flows again")

    def forget(self, market: str) -> None:
        """What was owed under one set of subscriptions says nothing about the next."""
        self._witnesses.pop(market, None)
        self._drifted.pop(market, None)

    def check(self) -> None:
        for topic in list(self._client.subscribed):
            self._check(topic)

    def _check(self, topic: Topic) -> None:
        key, channel, now = topic.market.key, topic.channel, self._now()
        grace = self._client.stream_grace.get(channel)
        witness = self._witnesses.get(key)
        if grace is None or witness is None:
            return
        if channel != "book":
            if witness.overdue(channel, now, grace):
                self._stop(topic)
        elif now - self._drifted.get(key, now) > _AFTER_DRIFT_SECONDS:
            del self._drifted[key]
            self._stop(topic)
        # Hidden orders trade without moving the book, so only a snapshot that differs convicts it.
        elif witness.overdue("book", now, grace):
            self._client.report(events.Resync(key, "trades arrive but the book does not move", Status.UNVERIFIED))

    def _stop(self, topic: Topic) -> None:
        client, stream, cause = self._client, (topic.market.key, topic.channel), _STOPPED[topic.channel]
        if topic.channel == "book" or stream in self._stopped:
            client.start_over_if_allowed(f"{topic.market.symbol}: {cause}")
        self._mark(*stream, cause)
        client.renew(topic)

    def _mark(self, market: str, channel: Channel, cause: str) -> None:
        self._stopped.add((market, channel))
        if channel == "book":
            self.distrusted.add(market)
        self._client.report(events.StreamStopped(market, channel, cause))

    def _clear(self, market: str, channel: Channel) -> None:
        if (market, channel) in self._stopped:
            self._stopped.remove((market, channel))
            if channel == "book":
                self.distrusted.discard(market)
                self._drifted.pop(market, None)
            self._client.report(events.StreamStopped(market, channel, ""))
