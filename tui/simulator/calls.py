"""HTTP requests and replies as a face sees them."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

Json = dict[str, Any]


def encode(payload: object) -> str:
    """Text goes out as it is; anything else as compact JSON."""
    return payload if isinstance(payload, str) else json.dumps(payload, separators=(",", ":"), ensure_ascii=False)


def decode_object(text: str) -> Json | None:
    try:
        message = json.loads(text)
    except (ValueError, RecursionError):
        return None
    return message if isinstance(message, dict) else None


def whole_number(parameter: object) -> int | None:
    """None unless it is written as one to twenty plain digits."""
    text = str(parameter)
    return int(text) if text.isascii() and text.isdigit() and len(text) <= 20 else None


def milliseconds(time: float) -> int:
    return int(time * 1000)


@dataclass
class Call:
    """A REST request, a socket handshake (method `SOCKET`) or a request over a socket (method `MESSAGE`)."""

    time: float
    method: str
    path: str  # as sent, still percent-encoded, without the venue's prefix
    query: Mapping[str, Any] = field(default_factory=dict)
    raw_query: str = ""
    headers: Mapping[str, str] = field(default_factory=dict, repr=False)
    body: str = ""
    status: int = 0


@dataclass
class Reply:
    body: object
    status: int = 200
    headers: dict[str, str] = field(default_factory=dict)


class Refusal(Exception):
    """Raised anywhere in a face to answer with an error."""

    def __init__(self, status: int, body: object, headers: dict[str, str] | None = None) -> None:
        super().__init__(status, body)
        self.reply = Reply(body, status, headers or {})
