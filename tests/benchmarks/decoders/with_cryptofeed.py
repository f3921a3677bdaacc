"""cryptofeed's Binance, from `message_handler`."""

import json
import time
from contextlib import asynccontextmanager
from itertools import islice

from cryptofeed.defines import L2_BOOK
from cryptofeed.exchanges import Binance
from cryptofeed.symbols import Symbols


@asynccontextmanager
async def decoder(workload):
    names, details = Binance._parse_symbol_data(json.loads(workload["listing"]))
    Symbols.set(Binance.id, names, details)
    feed, books = Binance(symbols=list(names), channels=[L2_BOOK]), {}
    for query, body in workload["snapshots"]:
        name = feed.exchange_symbol_to_std_symbol(query["symbol"])
        snapshot = feed._l2_book[name] = feed._parse_snapshot(name, body)
        feed.last_update_id[name], books[query["symbol"]] = snapshot.sequence_number, snapshot.book

    async def handle(text):
        await feed.message_handler(text, None, time.time())

    def read(symbol, depth):
        """The fastest way that it offers: `to_list` would copy the whole side."""
        return list(islice(books[symbol].bids.items(), depth)), list(islice(books[symbol].asks.items(), depth))

    yield handle, read
