"""Compares a Binance account with the simulator's."""

from tests.support.accounts import spot_differences


def account_differences(store, face):
    """Empty when the client's orders, fills, positions and balances equal the simulator's."""
    return spot_differences(store, face, face.account.orders.values(), {"triggered": "expired"})
