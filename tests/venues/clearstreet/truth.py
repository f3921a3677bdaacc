"""Compares an account store with the simulator's Clear Street accounts, over the current trading day."""

from tests.support.accounts import differences


def account_differences(store, face):
    orders, fills, positions, funds = {}, {}, {}, {}
    for blotter in face.blotters:
        label, account = blotter.number, blotter.account
        for o in account.orders.values():
            if str(o.id) in blotter.orders:
                status = o.status if o.status != "triggered" else "cancelled"
                orders[label, str(o.id)] = (f"clearstreet:{o.symbol}", o.side, o.price, o.quantity, o.filled, status)
        for f in blotter.fills:
            fills[label, str(f.id)] = (f"clearstreet:{f.symbol}", f.side, f.price, f.quantity, str(f.order_id))
        for p in account.positions.values():
            positions[label, f"clearstreet:{p.symbol}"] = (p.side, p.quantity, round(p.entry_price, 6))
        if any(message.type == "buying-power-update" for message in blotter.journal):
            funds[label] = round(blotter.buying_power, 6)
    known = {(b.number, str(number)) for b in face.blotters for number in b.account.orders}
    made = {(b.number, str(fill.id)) for b in face.blotters for fill in b.account.fills}
    # What ended on an earlier day may still be shown.
    today = [o for o in store.orders if o.is_open or (o.account, o.id) in orders or (o.account, o.id) not in known]
    filled = [f for f in store.fills if (f.account, f.id) in fills or (f.account, f.id) not in made]
    shown_funds = {b.account: b.free for b in store.balances if b.kind == "buying_power" and b.account in funds}
    return differences(
        {
            "order": (
                {(o.account, o.id): (o.market, o.side, o.price, o.quantity, o.filled, o.status) for o in today},
                orders,
            ),
            "fill": ({(f.account, f.id): (f.market, f.side, f.price, f.quantity, f.order_id) for f in filled}, fills),
            "count of": ({"fills": len(filled)}, {"fills": len(fills)}),
            "position": (
                {(p.account, p.market): (p.side, p.quantity, p.entry_price) for p in store.positions},
                positions,
            ),
            "buying power": (shown_funds, funds),
        }
    )
