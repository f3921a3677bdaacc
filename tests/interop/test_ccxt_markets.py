"""ccxt, our client and the simulator's truth agree on Binance's and Toobit's markets."""

from functools import partial

import pytest

from tests.interop.outside import (
    DEPTH,
    ccxt_client,
    churn,
    exact,
    following,
    our_book,
    our_trades,
    still_market,
    true_trades,
)
from tests.support.virtual_time import until

MARKETS = ["binance:BTC/USDT", "toobit:BTC/USDT", "toobit:BTC/USDT:USDT", "toobit:DOGE/USDT:USDT"]


def coins_a_unit(exchange, symbol):
    return exact(exchange.market(symbol)["contractSize"] or 1)


@pytest.mark.parametrize(
    ("key", "params"),
    [(key, {"channel": "diffDepth"} if "toobit" in key else {}) for key in MARKETS]
    + [(MARKETS[2], {"channel": "depth"})],
    ids=str,
)
async def test_the_books_agree_after_many_changes(key, params):
    venue, symbol = key.split(":", 1)
    async with still_market(key) as r, ccxt_client(r, venue) as exchange:
        store, truth, unit = await r.watch(key), r.truth(key), coins_a_unit(exchange, symbol)
        read = partial(exchange.watch_order_book, symbol, params=params)

        def their_book():
            book = exchange.orderbooks.get(symbol) or {"bids": [], "asks": []}
            return tuple(
                [(exact(p), exact(size) * unit) for p, size in book[side][:DEPTH]] for side in ("bids", "asks")
            )

        def snapshots():
            calls = r.sim.faces[venue].requests
            return sum(
                call.path.endswith("/depth") or call.query.get("topic") in ("depth", "diffDepth") for call in calls
            )

        async with following(read):
            await until(lambda: their_book()[0])
            # On Toobit our client confirms its first snapshot with a second, once the book has moved.
            await churn(r)
            await until(lambda: our_book(store) == (truth.bids(DEPTH), truth.asks(DEPTH)) and store.health.live, 10)
            start, taken = truth.sequence, snapshots()
            await churn(r)
            await until(lambda: their_book() == our_book(store) == (truth.bids(DEPTH), truth.asks(DEPTH)), 10)
        assert truth.sequence - start > 500
        assert snapshots() == taken  # so both books came from the changes


@pytest.mark.parametrize("key", MARKETS)
async def test_trades_agree_in_side_price_and_size(key):
    venue, symbol = key.split(":", 1)
    async with still_market(key) as r, ccxt_client(r, venue) as exchange:
        store, truth, face, theirs = await r.watch(key), r.truth(key), r.sim.faces[venue], {}
        unit = coins_a_unit(exchange, symbol)
        params = {"name": "aggTrade"} if venue == "binance" else {}  # Our client's stream, so that the ids match.

        def terms(trade):
            return trade["side"], exact(trade["price"]), exact(trade["amount"]) * unit

        async def read():
            theirs.update({trade["id"]: terms(trade) for trade in await exchange.watch_trades(symbol, params=params)})

        async with following(read):
            await until(lambda: sum(any("rade" in topic for topic in each) for each in face.subscriptions()) == 2)
            made = [trade for side in ("buy", "sell") * 10 for trade in truth.take(side, truth.step * 7)]
            expected = true_trades(face, made)
            await until(
                lambda: expected.items() <= theirs.items() and expected.items() <= our_trades(store).items(), 10
            )
        listed = await exchange.fetch_trades(symbol)
        assert sorted(map(terms, listed[-len(made) :])) == sorted(expected.values())


@pytest.mark.parametrize("key", MARKETS)
async def test_candles_and_the_ticker_agree(key):
    venue, symbol = key.split(":", 1)
    async with still_market(key) as r, ccxt_client(r, venue) as exchange:
        store, unit = await r.watch(key, intervals=("5m",)), coins_a_unit(exchange, symbol)
        truth = [tuple(candle[:6]) for candle in r.truth(key).candles("5m", 100)]

        def candles(rows):
            return [(time // 1000, *map(exact, prices), exact(volume) * unit) for time, *prices, volume in rows]

        assert candles(await exchange.fetch_ohlcv(symbol, "5m", truth[0][0] * 1000, 100)) == truth
        await until(lambda: len(store.candles("5m").candles) >= 100, 10)
        ours = [(c.time, c.open, c.high, c.low, c.close, c.volume) for c in store.candles("5m").candles]
        assert [candle for candle in ours if truth[0][0] <= candle[0] <= truth[-1][0]] == truth
        ticker, day = await exchange.fetch_ticker(symbol), r.truth(key).ticker()
        assert exact(ticker["last"]) == day.last
        assert ticker["percentage"] == pytest.approx(float(day.last / day.open - 1) * 100, abs=0.2)
        r.truth(key).take("buy", r.truth(key).step * 7)
        streamed = candles(await exchange.watch_ohlcv(symbol, "5m"))
        assert streamed[-1] == r.truth(key).candles("5m", 1)[0][:6]
