"""Reads what O2 does not stream: tickers, and the bars that correct the live candles."""

import asyncio
from typing import TYPE_CHECKING

from tui.model.errors import FeedError, Refused
from tui.model.events import Note
from tui.venues.common.topic import Topic

if TYPE_CHECKING:
    from tui.venues.o2.client import Client

BETWEEN_REQUESTS = 1.0
OPEN_TICKER_SECONDS = 5.0
WATCHED_TICKER_SECONDS = 15.0
BARS_SECONDS = 20.0


class Poller:
    """It makes at most one request a second. With many markets, each waits longer."""

    def __init__(self, client: "Client") -> None:
        self._client = client
        self._now = asyncio.get_running_loop().time
        self._read: dict[Topic, float] = {}
        self._failing: set[Topic] = set()

    async def run(self) -> None:
        while True:
            await asyncio.sleep(BETWEEN_REQUESTS)
            polled = (topic for topic in self._client.subscribed if topic.channel in ("ticker", "candles"))
            self._read = {topic: self._read.get(topic, self._now()) for topic in polled}
            topic = max(self._read, key=self._lateness, default=None)
            if topic and self._lateness(topic) >= 1:
                self._read[topic] = self._now()
                await self._poll(topic)

    def _lateness(self, topic: Topic) -> float:
        """As a share of its period, so that the open market keeps its lead in a long watchlist."""
        period = BARS_SECONDS
        if topic.channel == "ticker":
            is_open = Topic(topic.market, "book") in self._client.subscribed
            period = OPEN_TICKER_SECONDS if is_open else WATCHED_TICKER_SECONDS
        return (self._now() - self._read[topic]) / period

    async def _poll(self, topic: Topic) -> None:
        client, market = self._client, topic.market
        try:
            if topic.channel == "ticker":
                await client.fetch_tickers([market])
            else:
                await client.fetch_bars_again(market, topic.interval)
        except Refused:
            raise
        except FeedError as error:
            self._failing.add(topic)
            client.report(Note(market.key, topic.channel, f"The last reading failed: {error.cause}."))
        else:
            if topic in self._failing:
                self._failing.remove(topic)
                client.report(Note(market.key, topic.channel, ""))
