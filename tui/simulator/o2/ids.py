"""O2's ids: 32 bytes of hex that say nothing about their order."""

import re
from hashlib import sha256


def make_id(*parts: object) -> str:
    return "0x" + sha256(" ".join(map(str, parts)).encode()).hexdigest()


def read_id(text: object) -> str | None:
    """In lower case with `0x`, or None if it is no id."""
    match = re.fullmatch(r"(?:0x)?([0-9a-f]{64})", text.lower()) if isinstance(text, str) else None
    return match and f"0x{match[1]}"
