"""The user's own fills and entry prices in one market."""

from bisect import bisect_left
from dataclasses import dataclass, field
from operator import attrgetter

from tui.model.account import Fill, Position
from tui.stores.account import AccountStore
from tui.ui import trust

FILL_GLYPHS = {"buy": "▲", "sell": "▼", None: "◆"}


@dataclass(frozen=True)
class OwnMarks:
    fills: list[Fill] = field(default_factory=list)
    """Oldest first."""
    positions: list[Position] = field(default_factory=list)
    current: bool = True

    @classmethod
    def of(cls, account: AccountStore, key: str) -> "OwnMarks":
        return cls(
            [fill for fill in account.fills if fill.market == key],
            [position for position in account.positions if position.market == key],
            trust.is_current(account.health),
        )

    def between(self, start: float, end: float) -> list[Fill]:
        first, last = (bisect_left(self.fills, time, key=attrgetter("time")) for time in (start, end))
        return self.fills[first:last]
