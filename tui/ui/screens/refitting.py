"""A screen whose layout depends on the market and the account, and not only on the terminal's size."""

from typing import ClassVar

from tui.model.events import Event, LinkChanged, MarketsListed, OrdersUpdate, PositionsUpdate, Source
from tui.ui.screens.base import DeskScreen


class RefittingScreen(DeskScreen):
    REFITS_ON: ClassVar[tuple[type, ...]] = (LinkChanged, MarketsListed, OrdersUpdate, PositionsUpdate)
    """A new key, list of markets or order may call for more room."""

    def on_mount(self) -> None:
        self.desk.listen(self.on_resize)
        self.desk.feeds.hub.observe(self._heard)

    def _heard(self, source: Source, event: Event) -> None:
        if isinstance(event, self.REFITS_ON) and self.is_current:
            self.call_later(self.on_resize)
