"""ccxt.pro's Binance, from the handler that its socket client calls with each frame."""

import json
from contextlib import asynccontextmanager

import ccxt.pro


@asynccontextmanager
async def decoder(workload):
    exchange = ccxt.pro.binance({"options": {"crossMarginPairsData": [], "isolatedMarginPairsData": []}})
    exchange.set_markets([exchange.parse_market(row) for row in json.loads(workload["listing"])["symbols"]])
    # It tells spot from futures by this URL. The client is never connected.
    client = exchange.client(exchange.urls["api"]["ws"]["spot"] + "/0")
    books = {}
    for query, body in workload["snapshots"]:
        symbol, answer = exchange.safe_market(query["symbol"], None, None, "spot")["symbol"], json.loads(body)
        snapshot = exchange.parse_order_book(answer, symbol) | {"nonce": answer["lastUpdateId"]}
        books[query["symbol"]] = exchange.orderbooks[symbol] = exchange.order_book(snapshot)

    def read(symbol, depth):
        return books[symbol]["bids"][:depth], books[symbol]["asks"][:depth]

    yield client.handle_text_or_binary_message, read
    await exchange.close()
