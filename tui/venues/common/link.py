"""What a client is given to work with. Whatever it receives goes through the decoder and into the stores."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass

from tui.model.catalog import Listing
from tui.model.errors import FeedError
from tui.model.events import Event, Source
from tui.model.frame import Frame
from tui.model.status import Health, Status
from tui.model.times import Clock
from tui.net.causes import outside_text
from tui.net.gateway import Gateway
from tui.settings.schema import Credentials
from tui.venues.common.decoder import BaseDecoder
from tui.venues.common.market_loader import MarketLoader


@dataclass(frozen=True)
class Link:
    source: Source
    gateway: Gateway
    markets: MarketLoader
    listing: Listing
    decoder: BaseDecoder
    """To read its cursors. Only frames may change it, or a replay would differ."""
    now: Clock
    feed: Callable[[Frame], list[Event]]
    credentials: Callable[[], Awaitable[Credentials]]
    """Raises NotConfigured, with the remedy, if there are none."""

    def health_after(self, error: FeedError, status: Status, delay: float | None = None) -> Health:
        retry_at = None if delay is None else self.now() + delay
        return Health(status, outside_text(error.cause, 300), outside_text(error.remedy, 300), retry_at)
