"""Removes secrets from text, both by their known values and by the places where venues put them."""

import re
from urllib.parse import quote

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
_secrets: dict[str, None] = {}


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


def redact(text: str) -> str:
    for secret in sorted((secret for secret in list(_secrets) if secret in text), key=len, reverse=True):
        text = text.replace(secret, REDACTED)
    for place in _PLACES:
        text = place.sub(rf"\g<1>{REDACTED}", text)
    return text
