"""The shape of an account decoder."""

from tui.model.events import EndLink, Event
from tui.model.frame import Frame
from tui.venues.common.decoder import BaseDecoder


class AccountDecoder(BaseDecoder):
    def on_unreadable(self, frame: Frame) -> list[Event]:
        return [EndLink("an unreadable frame may have been an order or a fill")]

    def market_key(self, venue: str, native: str) -> str:
        """An account can hold a market that is no longer listed. It keeps the venue's spelling."""
        market = self.listing.by_native.get(native)
        return market.key if market else f"{venue}:{native}"
