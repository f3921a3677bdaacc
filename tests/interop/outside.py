"""What the tests of outside clients share. They run in real time, as those clients read the real clock."""

import asyncio
import time
from contextlib import asynccontextmanager
from decimal import Decimal

import ccxt.pro

from tests.support.rig import CLOSED_PORT, rig

BURSTS, TICKS_A_BURST, DEPTH = 120, 10, 50


def exact(number):
    """ccxt gives floats, which print as the decimals that they were read from."""
    return Decimal(str(number))


def still_market(key):
    return rig(time.time, key, running_market=False)


async def churn(r):
    """Two minutes of market and account activity, in bursts."""
    for _ in range(BURSTS):
        r.sim.step(TICKS_A_BURST)
        await asyncio.sleep(0.01)


@asynccontextmanager
async def following(*readers):
    """Call each reader again and again. Its error fails the test, where a retry would hide a lost book."""

    async def repeat(reader):
        while True:
            await reader()

    async with asyncio.TaskGroup() as group:
        tasks = [group.create_task(repeat(reader)) for reader in readers]
        yield
        for task in tasks:
            task.cancel()


def _closed(urls):
    if isinstance(urls, dict):
        return {name: _closed(url) for name, url in urls.items()}
    return f"{'ws' if urls.startswith('ws') else 'http'}://{CLOSED_PORT}"


@asynccontextmanager
async def ccxt_client(r, venue):
    """Every address is the simulator's or a closed loopback port."""
    variables, http, ws = r.sim.environment(), r.sim.url(venue), r.sim.url(venue, "ws")
    key, secret = (variables[f"STABYL_TUI_{venue.upper()}_API_{name}"] for name in ("KEY", "SECRET"))
    spot_only = {"fetchMarkets": {"types": ["spot"]}, "fetchCurrencies": False, "fetchMargins": False}
    exchange = getattr(ccxt.pro, venue)(
        {"apiKey": key, "secret": secret, "options": spot_only if venue == "binance" else {}}
    )
    served = {
        "binance": {
            "public": f"{http}/api/v3",
            "private": f"{http}/api/v3",
            "ws": {"spot": f"{ws}/ws", "ws-api": {"spot": f"{ws}/ws-api/v3"}},
        },
        "toobit": {"common": http, "private": http, "ws": {"common": ws}},
    }
    exchange.urls["api"] = exchange.deep_extend(_closed(exchange.urls["api"]), served[venue])
    try:
        await exchange.load_markets()
        yield exchange
    finally:
        await exchange.close()


def our_book(store):
    return store.book.bids.top(DEPTH), store.book.asks.top(DEPTH)


def our_trades(store):
    return {trade.id: (trade.side, trade.price, trade.quantity) for trade in store.tape.trades}


def true_trades(face, trades):
    return {face.wire_id(trade.id): (trade.side, trade.price, trade.quantity) for trade in trades}
