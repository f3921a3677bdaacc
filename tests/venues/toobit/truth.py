"""Compares the client's Toobit account with the simulator's."""

from tests.support.accounts import differences

WALLETS = {"usdt": "usdt-m", "usdc": "usdc-m", "spot": "spot"}


def account_differences(store, face):
    """Empty when they agree on all that Toobit's API can tell."""
    parts = {"order": _orders, "fill": _fills, "position": _positions, "balance": _balances}
    return differences(
        {
            f"{kind} in {name}": part(store, face, face.wallets[product], name)
            for product, name in WALLETS.items()
            for kind, part in parts.items()
        }
    )


def _orders(store, face, wallet, name):
    shown = {
        order.id: (order.market, order.side, order.status, order.price, order.quantity, order.filled)
        for order in store.orders
        if order.account == name
    }
    true = {}
    for order in wallet.orders.values():
        wire_id = face.wire_id(order.id)
        # Spot has no list of ended orders, and the API has no spot plan orders.
        if name == "spot" and wire_id not in shown and (order.plan or not order.is_open):
            continue
        status = "cancelled" if order.status == "expired" and not order.plan else order.status
        true[wire_id] = (f"toobit:{order.symbol}", order.side, status, order.price, order.quantity, order.filled)
    return shown, true


def _fills(store, face, wallet, name):
    shown = {
        (fill.id, fill.order_id): (fill.market, fill.side, fill.price, fill.quantity, fill.maker, fill.fee)
        for fill in store.fills
        if fill.account == name
    }
    true = {}
    for fill in wallet.fills:
        key = (face.wire_id(fill.id), face.wire_id(fill.order_id))
        true[key] = (f"toobit:{fill.symbol}", fill.side, fill.price, fill.quantity, fill.maker, fill.fee)
    return shown, true


def _positions(store, face, wallet, name):
    shown = {(row.market, row.side): (row.quantity, row.entry_price) for row in store.positions if row.account == name}
    held = wallet.positions.values()
    return shown, {(f"toobit:{row.symbol}", row.side): (row.quantity, row.entry_price) for row in held}


def _balances(store, face, wallet, name):
    """Over REST the free balance includes the unrealised PnL of cross positions. On the stream it does not."""
    shown = {row.asset: (row.free, row.locked) for row in store.balances if row.account == name}
    marked = ((row, face.instrument(row.symbol)) for row in wallet.positions.values())
    gain = sum(row.unrealised_pnl(found.mark_price) for row, found in marked if found.margin_mode == "CROSS")
    true = {}
    for asset, row in wallet.balances.items():
        if row.total:
            with_gain = (row.free + gain, row.locked)
            true[asset] = with_gain if shown.get(asset) == with_gain else (row.free, row.locked)
    return shown, true
