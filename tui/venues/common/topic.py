"""One stream of one market."""

from dataclasses import dataclass

from tui.model.market import Market, Want
from tui.model.market_data import Channel


@dataclass(frozen=True, slots=True)
class Topic:
    market: Market
    channel: Channel
    interval: str = ""


def topics_for(market: Market, want: Want) -> list[Topic]:
    """Most urgent first."""
    return [
        *([Topic(market, "book")] if want.book else []),
        *([Topic(market, "trades")] if want.trades else []),
        *(Topic(market, "candles", interval) for interval in sorted(want.intervals)),
        Topic(market, "ticker"),
    ]
