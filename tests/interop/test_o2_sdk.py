"""O2's official SDK, our client and the simulator's truth agree."""

import asyncio
from contextlib import asynccontextmanager
from decimal import Decimal
from functools import partial

import pytest
from o2_sdk import DepthBook, NetworkConfig, O2Client

from tests.interop.outside import DEPTH, churn, following, our_book, our_trades, still_market, true_trades
from tests.support.rig import CLOSED_PORT
from tests.support.virtual_time import until

SYMBOLS = ["FUEL/USDC", "ETH/USDC", "BTC/USDT"]
AGGRESSOR = {"buy": "sell", "sell": "buy"}  # by the maker's side, which is what the SDK reports


@asynccontextmanager
async def sdk(r, symbol):
    config = NetworkConfig(r.sim.url("o2"), r.sim.url("o2", "ws") + "/v1/ws", f"http://{CLOSED_PORT}", faucet_url=None)
    client = O2Client(custom_config=config)
    r.sim.faces["o2"].limit.weight = 100  # Two clients share the address, and the SDK does not pace itself.
    try:
        yield client, await client.get_market(symbol)
    finally:
        await client.close()


def human(market, price, quantity):
    return Decimal(price).scaleb(-market.quote.decimals), Decimal(quantity).scaleb(-market.base.decimals)


@pytest.mark.parametrize("symbol", SYMBOLS)
async def test_the_books_agree_after_many_changes(symbol):
    async with still_market(key := f"o2:{symbol}") as r, sdk(r, symbol) as (client, market):
        store, truth, book, updates = await r.watch(key), r.truth(key), DepthBook(), []
        stream = client.stream_depth(market)

        async def read():
            updates.append(await anext(stream))
            book.apply(updates[-1])

        def their_book():
            sides = sorted(book.bids.items(), reverse=True), sorted(book.asks.items())
            return tuple([human(market, *level) for level in side] for side in sides)

        async with following(read):
            await until(lambda: updates)
            await churn(r)
            await until(lambda: their_book() == (truth.bids(), truth.asks()), 10)
            await until(lambda: our_book(store) == (truth.bids(DEPTH), truth.asks(DEPTH)), 10)
        assert (sum(update.is_snapshot for update in updates), len(updates) > 300) == (1, True)


@pytest.mark.parametrize("symbol", SYMBOLS)
async def test_trades_agree_in_side_price_and_size(symbol):
    async with still_market(key := f"o2:{symbol}") as r, sdk(r, symbol) as (client, market):
        store, truth, face, streamed = await r.watch(key), r.truth(key), r.sim.faces["o2"], []
        next_update = partial(anext, client.stream_trades(market))

        def terms(trades):
            return {t.trade_id: (AGGRESSOR[t.side.lower()], *human(market, t.price, t.quantity)) for t in trades}

        async def read():
            streamed.extend((await next_update()).trades)

        async with following(read):
            await until(lambda: len(face.audience(symbol).get(f"trades.{market.market_id}", ())) == 2)
            expected = true_trades(face, [t for side in ("buy", "sell") * 10 for t in truth.take(side, truth.step * 7)])
            await until(lambda: terms(streamed) == expected and expected.items() <= our_trades(store).items(), 10)
        assert terms(await client.get_trades(market, len(expected))) == expected


async def test_the_account_from_its_owners_address():
    async with still_market("o2:BTC/USDT") as r, sdk(r, "BTC/USDT") as (client, market):
        face = r.sim.faces["o2"]
        found = await client.api.get_account(owner=r.sim.environment()["STABYL_TUI_O2_ACCOUNT"])
        update = asyncio.ensure_future(anext(client.stream_orders(found)))
        await until(lambda: any(face.subscriptions()))
        placed = face.account.place("BTC/USDT", "buy", "0.002", "80000")
        assert [order.order_id for order in (await update).orders] == [face.wire_id(placed.id)]
        orders = await client.get_orders(market, found, is_open=True)
        assert {o.order_id: (o.side.lower(), *human(market, o.price, o.quantity)) for o in orders} == {
            face.wire_id(o.id): (o.side, o.price, o.quantity) for o in face.account.open_orders
        }
        balances = await client.get_balances(found)
        for asset in (market.base, market.quote):
            theirs, truth = balances[asset.symbol], face.account.balances[asset.symbol]
            amounts = [Decimal(raw).scaleb(-asset.decimals) for raw in (theirs.total_unlocked, theirs.total_locked)]
            assert amounts == [truth.free, truth.locked]
