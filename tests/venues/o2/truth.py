"""Compares an account store with the simulator's O2 account."""

from tests.support.accounts import differences


def account_differences(store, face):
    account = face.account
    # A rejected order or a plan never reaches the chain, and the venue does not tell an expiry from a cancel.
    orders = {
        face.wire_id(o.id): (f"o2:{o.symbol}", o.side, o.price, o.quantity, o.filled, _STATUS.get(o.status, o.status))
        for o in account.orders.values()
        if o.status != "rejected" and not o.plan
    }
    fills = {face.wire_id(f.id): (f"o2:{f.symbol}", f.side, f.price, f.quantity, f.maker) for f in account.fills}
    balances = {b.asset: (b.free, b.locked) for b in account.balances.values() if b.total}
    return differences(
        {
            "order": (
                {o.id: (o.market, o.side, o.price, o.quantity, o.filled, o.status) for o in store.orders},
                orders,
            ),
            "fill": ({f.id: (f.market, f.side, f.price, f.quantity, f.maker) for f in store.fills}, fills),
            "count of": ({"fills": len(store.fills)}, {"fills": len(fills)}),
            "balance": ({b.asset: (b.free, b.locked) for b in store.balances}, balances),
            "position": ({p.market: p.quantity for p in store.positions}, {}),
        }
    )


_STATUS = {"expired": "cancelled", "pending": "open"}
