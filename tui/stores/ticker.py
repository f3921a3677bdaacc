"""One market's 24-hour figures, and a perpetual's mark price and funding."""

from decimal import Decimal

from tui.model.events import MarkUpdate
from tui.model.market_data import Ticker
from tui.stores.store import Store


class TickerStore(Store):
    def __init__(self) -> None:
        self.current: Ticker | None = None
        self.mark: Decimal | None = None
        self.funding_rate: Decimal | None = None
        self.next_funding: float | None = None

    def replace(self, ticker: Ticker) -> None:
        held = self.current.time if self.current else None
        if held is None or ticker.time is None or ticker.time >= held:
            self.current = ticker
            self.touch()

    def update_mark(self, update: MarkUpdate) -> None:
        if update.mark is not None:
            self.mark = update.mark
        if update.funding_rate is not None:
            self.funding_rate, self.next_funding = update.funding_rate, update.next_funding
        self.touch()
