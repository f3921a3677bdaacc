"""Binance's market streams and their REST history."""

import json
from itertools import count

from tui.model.market import Market
from tui.net.gateway import Request
from tui.venues.binance.decoder import answer_to
from tui.venues.binance.lifetime import leave_before_the_cut
from tui.venues.common.market_client import MarketClient
from tui.venues.common.topic import Topic

_DEPTH_WEIGHTS = {100: 5, 500: 25, 1000: 50, 5000: 250}
_STREAMS = {"book": "depth@100ms", "trades": "aggTrade", "ticker": "ticker", "candles": "kline_"}
_HISTORY = 500
_NAMES_A_MESSAGE = 200
_TICKERS_AT_LOWEST_WEIGHT = 20


class Client(MarketClient):
    async def connect(self) -> None:
        self._ids = count(1)
        self.spawn(leave_before_the_cut(self))
        self._socket = await self.open_socket(f"{self.settings.urls['ws_url']}/stream")

    async def subscribe(self, topics: list[Topic]) -> None:
        await self._call("SUBSCRIBE", topics)

    async def unsubscribe(self, topics: list[Topic]) -> None:
        await self._call("UNSUBSCRIBE", topics)

    async def fetch_book(self, market: Market) -> bool:
        limit = int(self.settings.options["depth"])
        await self.fetch(Request("/api/v3/depth", {"symbol": market.native, "limit": limit}, _DEPTH_WEIGHTS[limit]))
        return False

    async def fetch_trades(self, market: Market) -> None:
        await self.fetch(Request("/api/v3/aggTrades", {"symbol": market.native, "limit": _HISTORY}, weight=4))

    async def fetch_candles(self, market: Market, interval: str, before: float | None) -> None:
        query: dict[str, str | int] = {"symbol": market.native, "interval": interval, "limit": _HISTORY}
        if before is not None:
            query["endTime"] = round(before * 1000) - 1
        await self.fetch(Request("/api/v3/klines", query, weight=2))

    async def fetch_tickers(self, markets: list[Market]) -> None:
        for start in range(0, len(markets), _TICKERS_AT_LOWEST_WEIGHT):
            names = [market.native for market in markets[start : start + _TICKERS_AT_LOWEST_WEIGHT]]
            symbols = json.dumps(names, separators=(",", ":"), ensure_ascii=False)
            await self.fetch(Request("/api/v3/ticker/24hr", {"symbols": symbols}, weight=2))

    async def _call(self, method: str, topics: list[Topic]) -> None:
        names = [f"{topic.market.native.lower()}@{_STREAMS[topic.channel]}{topic.interval}" for topic in topics]
        for start in range(0, len(names), _NAMES_A_MESSAGE):
            request_id = next(self._ids)
            message = {"method": method, "params": names[start : start + _NAMES_A_MESSAGE], "id": request_id}
            await self.ask(self._socket, message, answer_to(request_id), "a change of subscriptions")
