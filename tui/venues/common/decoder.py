"""The shape of a decoder: pure, and plain enough to be pickled, since a replay saves and restores it."""

from abc import ABC, abstractmethod
from collections.abc import Mapping

from tui.model.catalog import Listing
from tui.model.events import Event, Resync
from tui.model.frame import Frame
from tui.model.market import Market, Wants
from tui.settings.schema import OptionValue


class BaseDecoder(ABC):
    """A decoder reads a whole frame before it changes any state, and raises on one that it cannot read."""

    def __init__(self, listing: Listing, options: Mapping[str, OptionValue]) -> None:
        self.listing = listing
        self.options = options

    @abstractmethod
    def on_socket(self, frame: Frame) -> list[Event]: ...

    @abstractmethod
    def on_reply(self, frame: Frame) -> list[Event]:
        """A successful REST answer, routed by `frame.path`."""

    @abstractmethod
    def on_unreadable(self, frame: Frame) -> list[Event]:
        """What follows from the loss of a socket frame."""

    def on_disconnect(self) -> None:  # noqa: B027 - optional
        """Drop what holds for one connection only."""

    def on_watching(self, wants: Wants) -> None:  # noqa: B027 - optional
        """The connection now follows these markets."""

    @staticmethod
    def read_markets(body: str) -> list[Market]:
        """For a venue with a market list. It runs off the event loop."""
        raise NotImplementedError


class MarketDecoder(BaseDecoder):
    def __init__(self, listing: Listing, options: Mapping[str, OptionValue]) -> None:
        super().__init__(listing, options)
        self._books: set[str] = set()

    @abstractmethod
    def books(self) -> list[str]:
        """The markets for which sequencing state is held."""

    @abstractmethod
    def forget_book(self, market: str) -> None:
        """Drop a book's sequencing state, if any: its deltas now wait for a snapshot."""

    def on_unreadable(self, frame: Frame) -> list[Event]:
        return self.lose_books(self.books(), "an unreadable frame may have been a book update")

    def lose_books(self, markets: list[str], reason: str) -> list[Event]:
        for market in markets:
            self.forget_book(market)
        return [Resync(market, reason) for market in markets]

    def on_disconnect(self) -> None:
        for market in self.books():
            self.forget_book(market)

    def on_watching(self, wants: Wants) -> None:
        wanted = {market for market, want in wants.items() if want.book}
        for market in set(self.books()) - (wanted & self._books):
            self.forget_book(market)
        self._books = wanted
