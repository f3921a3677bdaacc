"""The same pair on other venues."""

from collections.abc import Iterable

from tui.model.market import Market


def peers_of(market: Market, listed: Iterable[Market]) -> list[Market]:
    """Those with its base and quote, itself among them: spot markets first, then in the order listed."""
    same = [other for other in listed if (other.base, other.quote) == (market.base, market.quote)]
    if all(other.key != market.key for other in same):
        same.append(market)
    return sorted(same, key=lambda other: other.kind == "perpetual")


def next_peer(market: Market, listed: Iterable[Market]) -> Market | None:
    peers = peers_of(market, listed)
    index = [peer.key for peer in peers].index(market.key)
    return peers[(index + 1) % len(peers)] if len(peers) > 1 else None
