"""What the account tests of the spot venues share."""

import asyncio
from contextlib import suppress
from random import Random

from tests.support.virtual_time import until


async def agrees(store, face, differences, within):
    with suppress(AssertionError):
        await until(lambda: store.health.live and not differences(store, face), within, every=0.25)
    assert differences(store, face) == [] and store.health.live


async def trade_through_faults(face, symbols, seed, own_faults):
    """Orders are placed, filled and cancelled while frames are lost, repeated and reordered and links are cut."""
    rng, account, faults = Random(seed), face.account, face.faults
    strikes = [
        *(lambda fault=fault: fault("account", rng.randint(1, 3)) for fault in (faults.drop, faults.repeat)),
        lambda: faults.reorder("account"),
        lambda: faults.corrupt("account"),
        lambda: faults.disconnect("account"),
        *own_faults,
    ]
    for _ in range(120):
        if rng.random() < 0.25:
            rng.choice(strikes)()
        resting = [order for order in account.open_orders if not order.plan]
        market, roll = face.market(rng.choice(symbols)), rng.random()
        if roll < 0.35 or not resting:
            account.place(
                market.symbol, rng.choice(["buy", "sell"]), 400 * market.step, market.bids(1)[0][0], rest=False
            )
        elif roll < 0.8:
            order = rng.choice(resting)
            account.fill(order, min(order.remaining, 200 * face.market(order.symbol).step))
        else:
            account.cancel(rng.choice(resting))
        await asyncio.sleep(rng.random())
    faults.clear()
    assert faults.count > 10
