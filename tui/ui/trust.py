"""The words, glyphs and colours that say how far a feed can be trusted."""

import math

from tui.model.market import venue_of
from tui.model.market_data import Channel
from tui.model.status import Health, Status
from tui.stores.market import MarketStore
from tui.ui import formats
from tui.ui.desk import Desk
from tui.ui.look import Look
from tui.venues import VENUES

_SIGNS = {
    Status.CONNECTING: ("○", "muted"),
    Status.SYNCING: ("◐", "accent"),
    Status.LIVE: ("●", "live"),
    Status.UNVERIFIED: ("!", "warning"),
    Status.STALE: ("○", "stale"),
    Status.OFFLINE: ("×", "error"),
}


def sign(health: Health) -> tuple[str, str]:
    glyph, colour = _SIGNS[health.status]
    return f"{glyph} {health.status}", colour


def badge(desk: Desk, health: Health) -> tuple[str, str]:
    """Text and colour, such as `● live`. Use it wherever a status is shown: a frozen view never reads live."""
    still = "frozen" if desk.frozen else desk.halted
    return (f"■ {still}", "warning") if still and health.live else sign(health)


def is_current(health: Health | None) -> bool:
    """Whether data is still being updated, and so is drawn at full strength."""
    return health is None or health.status in (Status.LIVE, Status.UNVERIFIED)


def look_for(desk: Desk, health: Health | None) -> Look:
    return desk.look if is_current(health) else desk.look.dimmed


def dead_streams(market: MarketStore) -> list[Channel]:
    """Those that are followed, and have stopped while their connection goes on."""
    if not (market.stopped and (want := market.want)):
        return []
    return [channel for channel, cause in market.stopped.items() if cause and want.includes(channel)]


def price_health(market: MarketStore) -> Health:
    """The last price comes from the trades or the ticker, so it needs both."""
    return market.health_of("trades" if "trades" in dead_streams(market) else "ticker")


def no_market_data(desk: Desk, more: str = "") -> str:
    return f"{VENUES[venue_of(desk.key)].title} has no market data. {more}".rstrip()


def countdown(health: Health, now: float) -> str:
    """`retry in 4s`, or nothing if no attempt is due."""
    if health.retry_at is None:
        return ""
    return f"retry in {formats.age(math.ceil(health.retry_at - now))}" if health.retry_at > now else "retrying"


def sentence(text: str) -> str:
    """With a capital and a full stop, unless it starts with a name such as a host's."""
    first = text.partition(" ")[0]
    text = text[:1].upper() + text[1:] if first.isalpha() else text
    return text if not text or text.endswith((".", "?", "!", "…")) else text + "."


def explanation(desk: Desk, health: Health) -> str:
    """The cause, the countdown and the remedy, in sentences."""
    parts = (health.cause or health.status, countdown(health, desk.now()), health.remedy)
    return " ".join(sentence(part) for part in parts if part)
