"""One thing that a connection received or did. Stores change through frames alone, so replay equals live."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal
from urllib.parse import parse_qsl, urlsplit

from tui.model.events import Event, Source

MAX_FRAME_BYTES = 4 * 2**20
MAX_REPLY_BYTES = 32 * 2**20


@lru_cache(maxsize=64)
def _split(url: str) -> tuple[str, dict[str, str]]:
    parts = urlsplit(url)
    return parts.path, dict(parse_qsl(parts.query))


@dataclass(slots=True)
class Frame:
    time: float
    source: Source
    kind: Literal["ws", "rest", "event"]
    url: str = ""
    body: str = ""
    status: int = 200
    tag: str = ""
    """What the client knows and the URL does not say, such as which of several sockets this is."""
    event: Event | None = None
    """For the kind `event`: something that the client itself saw, such as the socket closing."""

    @property
    def path(self) -> str:
        """Still percent-encoded."""
        return _split(self.url)[0]

    @property
    def query(self) -> dict[str, str]:
        return _split(self.url)[1]
