"""A screen whose layout depends on the market and the account, and not only on the terminal's size."""

from tui.model.events import Event, LinkChanged, MarketsListed, OrdersUpdate, PositionsUpdate, Source
from tui.ui.screens.base import DeskScreen


class RefittingScreen(DeskScreen):
    def on_mount(self) -> None:
        self.desk.listen(self.on_resize)
        self.desk.feeds.hub.observe(self._heard)

    def _heard(self, source: Source, event: Event) -> None:
        """A new key, list of markets or order may call for more room."""
        if isinstance(event, LinkChanged | MarketsListed | OrdersUpdate | PositionsUpdate) and self.is_current:
            self.call_later(self.on_resize)
