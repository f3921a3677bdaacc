"""What the account tests of every venue share."""

import asyncio
from contextlib import suppress
from random import Random

from tests.support.virtual_time import until


def differences(tables):
    """`tables` holds, by name, the rows that are shown and the true ones, each by its key."""
    return [
        f"{name} {key}: shown {shown.get(key)}, true {true.get(key)}"
        for name, (shown, true) in tables.items()
        for key in sorted(shown.keys() | true.keys())
        if shown.get(key) != true.get(key)
    ]


def spot_differences(store, face, orders, statuses):
    """`statuses` maps the simulator's words to those that the venue has for them."""
    account, wire_id, venue = face.account, face.wire_id, face.name
    true_orders = {
        wire_id(o.id): (f"{venue}:{o.symbol}", o.side, statuses.get(o.status, o.status), o.price, o.quantity, o.filled)
        for o in orders
    }
    true_fills = {
        (wire_id(f.id), wire_id(f.order_id)): (f"{venue}:{f.symbol}", f.side, f.price, f.quantity, f.fee, f.fee_asset)
        for f in account.fills
    }
    shown_orders = {o.id: (o.market, o.side, o.status, o.price, o.quantity, o.filled) for o in store.orders}
    shown_fills = {(f.id, f.order_id): (f.market, f.side, f.price, f.quantity, f.fee, f.fee_asset) for f in store.fills}
    return differences(
        {
            "order": (shown_orders, true_orders),
            "fill": (shown_fills, true_fills),
            "count of": (
                {"orders": len(store.orders), "fills": len(store.fills)},
                {"orders": len(true_orders), "fills": len(true_fills)},
            ),
            "balance": (
                {b.asset: (b.free, b.locked) for b in store.balances if b.kind == "asset"},
                {b.asset: (b.free, b.locked) for b in account.balances.values() if b.total},
            ),
            "position": ({p.market: p.quantity for p in store.positions}, {}),
        }
    )


async def agrees(store, face, compare, within):
    with suppress(AssertionError):
        await until(lambda: store.health.live and not compare(store, face), within, every=0.25)
    assert (compare(store, face), store.health.status) == ([], "live")


def trade_once(face, account, symbols, rng, lots=400):
    """Places, fills or cancels one order."""
    resting = [order for order in account.open_orders if not order.plan]
    market, roll = face.market(rng.choice(symbols)), rng.random()
    if roll < 0.35 or not resting:
        account.place(market.symbol, rng.choice(["buy", "sell"]), lots * market.step, market.last_price, rest=False)
    elif roll < 0.8:
        order = rng.choice(resting)
        account.fill(order, min(order.remaining, lots // 2 * face.market(order.symbol).step))
    else:
        account.cancel(rng.choice(resting))


async def trade_through_faults(face, symbols, seed, own_faults):
    """Orders are placed, filled and cancelled while frames are lost, repeated and reordered and links are cut."""
    rng, faults = Random(seed), face.faults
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
        trade_once(face, face.account, symbols, rng)
        await asyncio.sleep(rng.random())
    faults.clear()
    assert faults.count > 10
