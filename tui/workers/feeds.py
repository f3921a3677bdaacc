"""What the terminal needs from its source of data, whether that is the venues or a recording."""

from typing import Protocol

from tui.model.events import Source
from tui.model.market import Wants
from tui.stores.hub import Hub


class Feeds(Protocol):
    hub: Hub

    def now(self) -> float:
        """The wall clock, or the recording's."""

    async def run(self) -> None:
        """Feeds the hub until cancelled."""

    def watch(self, wants: Wants) -> None:
        """Replaces the set of wanted markets. The first is served first."""

    def watch_accounts(self, venues: list[str]) -> None:
        """Starts these accounts. One with no key reads `offline`, with the remedy."""

    async def load_markets(self, venue: str) -> None:
        """Puts the venue's markets in the catalog. Raises FeedError if they cannot be had."""

    def reconnect(self, source: Source) -> None:
        """Starts a connection afresh, even one that is `offline`, and reads its key again."""
