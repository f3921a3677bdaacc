"""Figures that build up from one market's book and trades over time."""

from collections.abc import Sequence

from tui.model.market_data import Trade
from tui.stores.book import BookStore
from tui.stores.store import Store


class Study(Store):
    def add_trades(self, trades: Sequence[Trade], history: bool) -> None:
        """Each trade arrives once. History may be older than trades that came before it."""

    def advance(self, now: float, book: BookStore, trusted: bool) -> None:
        """Called about once a second, and before trust changes. `trusted` holds for the time since the last call."""
