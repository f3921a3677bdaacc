"""A venue's declaration. It is light to import; the decoders and clients load when they are first used."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING
from urllib.parse import urlsplit

from tui.model.market import Market
from tui.model.status import Role
from tui.net.rules import Rules
from tui.settings.schema import VenueSchema

if TYPE_CHECKING:
    from tui.venues.common.client import BaseClient
    from tui.venues.common.decoder import BaseDecoder


@dataclass(frozen=True)
class MarketList:
    """Where the venue lists its markets. Its decoder's `read_markets` reads the answer."""

    path: str
    weight: int = 1
    query: Callable[[str], Mapping[str, str]] = lambda environment: {}
    lifetime: float = 3600.0
    """Seconds for which a cached list is used."""


@dataclass(frozen=True)
class Venue:
    schema: VenueSchema
    package: str
    rules: Rules
    intervals: tuple[str, ...] = ()
    """Of its candles. A venue with none has no market data."""
    market_list: MarketList | None = None
    fixed_markets: tuple[Market, ...] = ()
    unlisted_market: Callable[[str], Market | None] | None = None
    """For a venue that lists nothing: makes the market for a symbol."""
    domains: tuple[str, ...] = ()
    """Beyond the hosts of its environments, to tell the venue of a capture that has no header."""

    @property
    def name(self) -> str:
        return self.schema.name

    @property
    def title(self) -> str:
        return self.schema.title

    @property
    def has_market_data(self) -> bool:
        return bool(self.intervals)

    def serves(self, url: str) -> bool:
        host = urlsplit(url).hostname or ""
        own = {urlsplit(known).hostname for urls in self.schema.environments.values() for known in urls.values()}
        return host in own or any(f".{host}".endswith(f".{domain}") for domain in self.domains)

    def decoder(self, role: Role) -> "type[BaseDecoder]":
        decoder: type[BaseDecoder] = import_module(self._module(role, "decoder")).Decoder
        return decoder

    def client(self, role: Role) -> "type[BaseClient]":
        client: type[BaseClient] = import_module(self._module(role, "client")).Client
        return client

    def _module(self, role: Role, part: str) -> str:
        return f"{self.package}.{part}" if role == "market" else f"{self.package}.account_{part}"
