"""Compares a spot account with the simulator's."""

from tests.support.accounts import spot_differences


def account_differences(store, face):
    """Empty when the client's orders, fills, positions and balances equal the simulator's."""
    return spot_differences(store, face, [order for order in face.account.orders.values() if not order.plan], {})
