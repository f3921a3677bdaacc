"""Stabyl's market topics and their REST history. The socket never carries the key."""

import asyncio
from collections.abc import Mapping
from typing import cast
from urllib.parse import quote

from tui.model import events
from tui.model.errors import FeedError, RateLimited, Refused
from tui.model.events import Event
from tui.model.market import Market
from tui.model.market_data import Channel
from tui.model.status import Status
from tui.model.times import rfc3339
from tui.venues.common.link import Link
from tui.venues.common.market_client import MarketClient
from tui.venues.common.topic import Topic
from tui.venues.stabyl.cursors import MISSED, resuming_tag
from tui.venues.stabyl.decoder import Decoder
from tui.venues.stabyl.errand import Errand
from tui.venues.stabyl.market_rest import MarketRest
from tui.venues.stabyl.sequencer import OUT_OF_STEP
from tui.venues.stabyl.subscribing import subscribe

_FAMILIES = {"book": "orderbook", "trades": "trades", "ticker": "ticker", "candles": "candles"}
_TRADES, _CANDLES = 200, 500
_NO_KEY = "Live {0} only. A key adds earlier {0}: stabyl-tui keys set stabyl"
_KEY_REFUSED = "Live {0} only: Stabyl refused the key. Check its access, or run: stabyl-tui keys set stabyl"


class Client(MarketClient):
    snapshot_on_subscribe = True
    # What a delta means and how deep a snapshot goes are both assumed, so even a book in sequence is audited.
    audit_every = 60.0

    def __init__(self, link: Link) -> None:
        super().__init__(link)
        self._decoder = cast(Decoder, link.decoder)
        self._rest = MarketRest(self)
        self._may_resume = False
        self._noted: set[tuple[str, Channel]] = set()

    async def connect(self) -> None:
        self._trusted: set[str] = set()
        self._snapshots = 0
        self._prefer_socket = False
        self._missed = Errand(self, self._catch_up, longest_rest=60.0)
        self._subscribing = asyncio.Lock()
        self._resuming = self._may_resume
        self.spawn(self._rest.look_up_key())
        tag = resuming_tag(self.clock.now()) if self._resuming else ""
        self._socket = await self.open_socket(self.settings.urls["ws_url"], tag=tag)

    async def subscribe(self, topics: list[Topic]) -> None:
        names = [_name(topic) for topic in topics]
        async with self._subscribing:
            resume = self._decoder.cursors.resume(names) if self._resuming else {}
            # If the connection ends here, the resume may be why.
            self._resuming = self._may_resume = False
            await subscribe(self, self._socket, names, resume)
            self._may_resume = True

    async def unsubscribe(self, topics: list[Topic]) -> None:
        self._trusted -= {topic.market.key for topic in topics if topic.channel == "book"}
        # Assumed: it lists `topics`. If that is wrong the messages go on coming, and the stores drop them.
        await self._socket.send({"type": "unsubscribe", "topics": [_name(topic) for topic in topics]})

    async def fetch_book(self, market: Market) -> bool:
        if self._rest.worth_trying and not self._prefer_socket and await self._book_by_rest(market):
            return False
        topics, snapshots = [Topic(market, "book")], self._snapshots
        # A book in sequence keeps its subscription: a break in it could lose an update.
        if market.key not in self._trusted:
            await self.unsubscribe(topics)
        await self.subscribe(topics)
        if market.key in self._trusted or self._snapshots > snapshots:
            return False
        if self._rest.key:
            self._prefer_socket = False
            raise FeedError("neither REST nor the socket gave an order book")
        self._may_resume = False
        return True

    async def fetch_trades(self, market: Market) -> None:
        await self._history(market, "trades", {"limit": _TRADES})

    async def fetch_candles(self, market: Market, interval: str, before: float | None) -> None:
        # A second less, so that it does not matter whether `before` includes its own moment.
        page = {} if before is None else {"before": rfc3339(before - 1)}
        await self._history(market, "candles", {"interval": interval, "limit": _CANDLES, **page})

    def on_event(self, event: Event) -> None:
        super().on_event(event)
        match event:
            case events.BookSnapshot(market):
                self._trusted.add(market)
                self._snapshots += 1
                self._may_resume = True
            case events.Resync(market, _, status) if status is not Status.LIVE:
                self._trusted.discard(market)
            case events.Signal(name) if name == MISSED:
                self._missed.ask()
            case events.Signal(name) if name == OUT_OF_STEP:
                self._prefer_socket = True

    async def _book_by_rest(self, market: Market) -> bool:
        route = f"orderbook/{quote(market.symbol, safe='')}/snapshot"
        try:
            return await self._rest.fetch(route, {"levels": self.settings.options["depth"]}, str(self._decoder.losses))
        except (Refused, RateLimited):
            raise
        except FeedError as error:
            self.report(events.VenueError(error.cause))
            return False

    async def _history(self, market: Market, channel: Channel, query: Mapping[str, str | int]) -> None:
        pane = (market.key, channel)
        if not (await self._rest.has_key() and await self._rest.fetch(channel, {"pair_id": market.symbol, **query})):
            self._noted.add(pane)
            self.report(events.Note(*pane, (_KEY_REFUSED if self._rest.key_was_refused else _NO_KEY).format(channel)))
        elif pane in self._noted:
            self._noted.remove(pane)
            self.report(events.Note(*pane, ""))

    async def _catch_up(self) -> None:
        for topic in list(self.subscribed) if self._rest.key else ():
            if topic.channel == "trades":
                await self.fetch_trades(topic.market)
            elif topic.channel == "candles":
                await self.fetch_candles(topic.market, topic.interval, None)


def _name(topic: Topic) -> str:
    return ".".join(filter(None, (_FAMILIES[topic.channel], topic.market.native, topic.interval)))
