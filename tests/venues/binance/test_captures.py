"""Real recorded traffic, served over loopback to the real client."""

import asyncio
import gzip
import json
from collections import Counter
from decimal import Decimal
from urllib.parse import parse_qs, urlsplit

import pytest
from aiohttp import web
from aiohttp.test_utils import TestServer as Server

from tests.support.rig import make_engine
from tests.support.virtual_time import until
from tui.cli.headless import running
from tui.model import events
from tui.model.market import everything


class Playback:
    """Once every snapshot has been asked for, plays the frames and answers in their recorded order."""

    def __init__(self, records, symbols):
        self.records = records
        self.snapshots = {symbol: asyncio.get_running_loop().create_future() for symbol in symbols}
        self.asked = set()
        self.app = web.Application()
        self.app.add_routes([web.get("/stream", self.stream), web.get("/api/v3/{route:.+}", self.rest)])

    async def rest(self, request):
        match request.match_info["route"]:
            case "exchangeInfo":
                return web.Response(text=next(r["body"] for r in self.records if "exchangeInfo" in r["url"]))
            case "depth":
                self.asked.add(symbol := request.query["symbol"])
                return web.Response(text=await self.snapshots[symbol])
        return web.json_response([])

    async def stream(self, request):
        self.socket = web.WebSocketResponse()
        await self.socket.prepare(request)
        async for message in self.socket:
            await self.socket.send_json({"result": None, "id": message.json()["id"]})
        return self.socket

    async def play(self):
        await until(lambda: self.asked == self.snapshots.keys())
        for record in self.records:
            if record["kind"] == "ws":
                await self.socket.send_str(record["body"])
            elif "/depth" in record["url"]:
                await asyncio.sleep(0.05)
                self.snapshots[parse_qs(urlsplit(record["url"]).query)["symbol"][0]].set_result(record["body"])
                await asyncio.sleep(0.05)
        await asyncio.sleep(0.2)


def levels(rows):
    return [(Decimal(price), Decimal(size)) for price, size in rows]


@pytest.mark.parametrize(("name", "environment"), [("2021-08-14", "production"), ("us-2021-10-12", "us")])
async def test_every_book_ends_as_expected(clock, captures, name, environment):
    with gzip.open(captures / "binance" / f"binance-{name}.jsonl.gz", "rt") as lines:
        records = [json.loads(line) for line in lines]
    expected = json.loads((captures / "binance" / f"binance-{name}.expected.json").read_text())
    playback, tops, counts = Playback(records, expected), {}, Counter()
    async with Server(playback.app, host="127.0.0.1") as server:
        settings = {"REST_URL": f"http://127.0.0.1:{server.port}", "WS_URL": f"ws://127.0.0.1:{server.port}"}
        settings |= {"ENVIRONMENT": environment, "DEPTH": "1000" if environment == "us" else "5000"}
        variables = {f"STABYL_TUI_BINANCE_{key}": value for key, value in settings.items()}
        async with running(make_engine(variables, clock)) as engine:
            hub = engine.hub

            def note(_source, event):
                if isinstance(event, events.BookDelta | events.BookSnapshot):
                    book = hub.market(event.market).book
                    tops[event.market, book.sequence] = book.bids.top(1) + book.asks.top(1)
                if isinstance(event, events.BookDelta) and event.sequence:
                    counts[event.market, "diffs_applied"] += 1
                if isinstance(event, events.CandlesUpdate) and not event.history:
                    counts[event.market, "klines"] += 1

            hub.observe(note)
            await engine.load_markets("binance")
            keys = {symbol: hub.catalog.resolve(f"binance:{symbol}").key for symbol in expected}
            engine.watch(dict.fromkeys(keys.values(), everything("1m")))
            await playback.play()

            for record in records:
                if "@bookTicker" in record["body"][:60]:
                    best = json.loads(record["body"])["data"]
                    if top := tops.get((keys[best["s"]], best["u"])):
                        counts[keys[best["s"]], "book_tickers_compared"] += 1
                        equal = top == levels([(best["b"], best["B"]), (best["a"], best["A"])])
                        counts[keys[best["s"]], "book_tickers_equal"] += equal
            assert len(keys) == 4
            for symbol, key in keys.items():
                market, true = hub.market(key), expected[symbol]
                book = market.book
                assert market.health.live and (market.link.gaps, market.link.malformed) == (0, 0)
                assert (book.bids.top(20), book.asks.top(20)) == (levels(true["bids"]), levels(true["asks"]))
                shown = {"last_update_id": book.sequence, "bid_levels": len(book.bids), "ask_levels": len(book.asks)}
                shown |= {"trades": len(market.tape.trades)}
                counted = ("diffs_applied", "klines", "book_tickers_compared", "book_tickers_equal")
                shown |= {what: counts[key, what] for what in counted}
                assert shown == {what: true[what] for what in shown}
