"""Removes secrets from text, both by their known values and by the places where venues put them."""

import re
from collections import deque
from urllib.parse import quote, unquote

REDACTED = "REDACTED"
_SHORTEST_SECRET = 6
_MOST_SECRETS = 500

_NAMES = r"token|signature|listenKey|apiKey|api_key|api_secret|authorization|access_token|id_token|refresh_token"
_NAMES += r"|client_secret|client_id"
_PLACES = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"([?&](?:{_NAMES})=)[^&\s\"'\\]+",
        rf"(\\?[\"'](?:{_NAMES}|X-[\w-]*Api-?Key)\\?[\"']\s*:\s*\\?[\"'])[^\"'\\]+",
        r"(Bearer )[\w.~+/=-]+",
        r"(/ws/)[A-Za-z0-9]{20,}(?![\w@])",
        r"(://)[^/@\s\"]{1,300}(?=@)",
    )
]
_SIGNATURE = re.compile(r"signature(?:=|\":\")([^&\"]{16,})")
_secrets: dict[str, None] = {}
_signatures: deque[str] = deque(maxlen=200)


def remember(*secrets: str) -> None:
    """From now on, these values are removed wherever they appear."""
    for secret in secrets:
        # A PEM key can surface one line at a time.
        for part in {secret, quote(secret, safe=""), *secret.splitlines()}:
            if len(part) >= _SHORTEST_SECRET and not part.startswith("-----"):
                _secrets.pop(part, None)
                _secrets[part] = None
    for oldest in list(_secrets)[:-_MOST_SECRETS]:
        del _secrets[oldest]


def remember_signature(outgoing: str) -> None:
    """A venue's complaint may quote it. Only the latest are kept: each is good for a few seconds."""
    if found := _SIGNATURE.search(outgoing):
        _signatures.extend({found[1], unquote(found[1])})


def redact(text: str) -> str:
    for secret in sorted((secret for secret in (*_secrets, *_signatures) if secret in text), key=len, reverse=True):
        text = text.replace(secret, REDACTED)
    for place in _PLACES:
        text = place.sub(rf"\g<1>{REDACTED}", text)
    return text
