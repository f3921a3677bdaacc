"""ccxt signs its own requests and reads the simulated accounts as the simulator means them."""

import pytest

from tests.interop.outside import ccxt_client, exact, following, still_market
from tests.support.virtual_time import until

ACCOUNTS = [("binance:BTC/USDT", 0, "1"), ("toobit:BTC/USDT", 2, "1"), ("toobit:BTC/USDT:USDT", 0, "0.001")]


@pytest.mark.parametrize(("key", "index", "unit"), ACCOUNTS)
async def test_orders_fills_and_balances_over_rest(key, index, unit):
    venue, symbol = key.split(":", 1)
    async with still_market(key) as r, ccxt_client(r, venue) as exchange:
        face, unit = r.sim.faces[venue], exact(unit)
        account, perpetual = face.accounts[index], ":" in symbol
        if perpetual:
            face.forms.balance_key = "asset"  # ccxt does not read the documentation's `coin`.
        orders = await exchange.fetch_open_orders(symbol)
        assert orders
        assert {o["id"]: (o["side"], exact(o["price"]), exact(o["amount"]) * unit) for o in orders} == {
            face.wire_id(o.id): (o.side, o.price, o.quantity) for o in account.open_orders if not o.plan
        }
        fills = await exchange.fetch_my_trades(symbol)
        assert fills
        assert [(f["order"], exact(f["price"]), exact(f["amount"]) * unit) for f in fills] == [
            (face.wire_id(f.order_id), f.price, f.quantity) for f in account.fills
        ]
        # ccxt takes a fill's side from `isBuyer`, which Toobit's futures rows lack.
        assert perpetual or [fill["side"] for fill in fills] == [fill.side for fill in account.fills]
        totals = (await exchange.fetch_balance({"type": "swap"} if perpetual else {}))["total"]
        assert totals == {asset: float(balance.total) for asset, balance in account.balances.items()}


async def test_toobit_positions():
    async with still_market(key := "toobit:BTC/USDT:USDT") as r, ccxt_client(r, "toobit") as exchange:
        account, symbol = r.sim.faces["toobit"].account, key.removeprefix("toobit:")
        account.place(symbol, "sell", "0.05")
        theirs = {
            (p["symbol"], p["side"]): (
                exact(p["contracts"]) * exact(p["contractSize"]),
                exact(p["entryPrice"]),
                p["leverage"],
            )
            for p in await exchange.fetch_positions()
        }
        assert theirs == {name: (p.quantity, p.entry_price, p.leverage) for name, p in account.positions.items()}
        assert len(theirs) == 2


@pytest.mark.parametrize(("key", "index", "unit"), ACCOUNTS)
async def test_an_order_and_its_fill_on_the_stream(key, index, unit):
    venue, symbol = key.split(":", 1)
    async with still_market(key) as r, ccxt_client(r, venue) as exchange:
        face, unit = r.sim.faces[venue], exact(unit)
        account, fills = face.accounts[index], []
        if venue == "toobit":
            face.forms.one_key_for_all = True  # ccxt asks for the spot key alone.

        async def read_fills():
            fills.extend(await exchange.watch_my_trades())

        async with following(exchange.watch_orders, read_fills):
            await until(lambda: any(c.topics for c in face.connections if c.socket == "account"))
            placed = account.place(symbol, "sell", "0.005", "120000", rest=False)
            account.fill(placed, "0.002")
            await until(lambda: fills and exchange.orders and exchange.orders[-1]["filled"], 10)
        (order,), (fill,) = exchange.orders, fills
        assert (order["id"], order["side"], order["status"]) == (face.wire_id(placed.id), "sell", "open")
        assert (exact(order["amount"]) * unit, exact(order["filled"]) * unit) == (placed.quantity, placed.filled)
        seen = (fill["order"], fill["side"], fill["takerOrMaker"], fill["price"], exact(fill["amount"]) * unit)
        assert seen == (order["id"], "sell", "maker", 120000, placed.filled)
