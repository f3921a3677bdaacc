"""Takes secrets, and whatever names the user, out of what is about to be written."""

import json
import re
from typing import Any

from tui.net.redaction import REDACTED, redact

_STRING = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"')
_OWNER = re.compile(r'("(?:user|account|partner|customer|merchant)_?id"\s*:\s*)(?:"[^"]*"|\d+)', re.IGNORECASE)
_DEEPEST_NESTING = 4


def without_secrets(text: str, depth: int = 0) -> str:
    """JSON can spell a secret with escapes, or hold more JSON in a string. Text with no secret is left as it came."""
    if "\\" not in text or depth == _DEEPEST_NESTING:
        return redact(text)
    found = False

    def respell(match: re.Match[str]) -> str:
        nonlocal found
        if "\\" not in match[0]:
            return match[0]
        try:
            inner = json.loads(match[0])
        except ValueError:
            return match[0]
        clean = without_secrets(inner, depth + 1)
        found = found or clean != inner
        return json.dumps(clean, ensure_ascii=False)

    respelt = _STRING.sub(respell, text)
    clean = redact(respelt)
    return clean if found or clean != respelt else redact(text)


def without_owner(body: str) -> str:
    """A market connection that signed in may be greeted with the user's id."""
    return _OWNER.sub(rf'\g<1>"{REDACTED}"', body)


def every_text(value: Any) -> Any:
    """A JSON value with no secret in any of its strings."""
    if isinstance(value, str):
        return without_secrets(value)
    if isinstance(value, dict):
        return {key: every_text(held) for key, held in value.items()}
    return [every_text(held) for held in value] if isinstance(value, list) else value
