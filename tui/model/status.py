"""How far a feed can be trusted."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Literal

from tui.model.errors import explain

Role = Literal["market", "account"]
"""Each venue has at most one connection of each role."""


class Status(StrEnum):
    CONNECTING = "connecting"
    SYNCING = "syncing"
    LIVE = "live"
    UNVERIFIED = "unverified"
    STALE = "stale"
    OFFLINE = "offline"


@dataclass(frozen=True, slots=True)
class Health:
    status: Status
    cause: str = ""
    remedy: str = ""
    retry_at: float | None = None
    """When the next attempt is due, for a countdown."""

    @property
    def live(self) -> bool:
        return self.status is Status.LIVE

    @property
    def detail(self) -> str:
        return explain(self.cause, self.remedy)


LIVE = Health(Status.LIVE)
