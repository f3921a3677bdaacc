"""Compares a spot account with the simulator's."""


def account_differences(store, face):
    """Empty when the client's orders, fills, positions and balances equal the simulator's."""
    return spot_differences(store, face, [order for order in face.account.orders.values() if not order.plan], {})


def spot_differences(store, face, orders, statuses):
    """`statuses` maps the simulator's words to those that the venue has for them."""
    account, wire_id = face.account, face.wire_id
    true = {
        "order": {
            str(wire_id(o.id)): (o.symbol, o.side, statuses.get(o.status, o.status), o.price, o.quantity, o.filled)
            for o in orders
        },
        "fill": {
            (str(wire_id(f.id)), str(wire_id(f.order_id))): (f.symbol, f.side, f.price, f.quantity, f.fee, f.fee_asset)
            for f in account.fills
        },
        "balance": {b.asset: (b.free, b.locked) for b in account.balances.values() if b.total},
    }
    shown = {
        "order": {o.id: (_symbol(o), o.side, o.status, o.price, o.quantity, o.filled) for o in store.orders},
        "fill": {
            (f.id, f.order_id): (_symbol(f), f.side, f.price, f.quantity, f.fee, f.fee_asset) for f in store.fills
        },
        "balance": {b.asset: (b.free, b.locked) for b in store.balances if b.kind == "asset"},
    }
    found = [
        f"{kind} {key}: shown {shown[kind].get(key)}, true {true[kind].get(key)}"
        for kind in true
        for key in sorted(true[kind].keys() | shown[kind].keys())
        if true[kind].get(key) != shown[kind].get(key)
    ]
    if (len(shown["order"]), len(shown["fill"])) != (len(store.orders), len(store.fills)):
        found.append("an order or a fill is shown twice")
    return found + [f"position {position.market}: a spot account has none" for position in store.positions]


def _symbol(row):
    return row.market.partition(":")[2]
