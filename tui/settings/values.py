"""Checks on single settings. Each returns the clean value or raises BadValue, which never quotes it."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import TypeVar
from urllib.parse import SplitResult, urlsplit

from tui.settings.schema import Option, OptionValue
from tui.settings.text_files import did_you_mean, nearest, normalise_key, plain_punctuation

MAX_FPS = 120
_PROXY_SCHEMES = ("http", "https", "socks5", "socks5h")
_T = TypeVar("_T")


class BadValue(Exception):
    """What is wrong with a value. The caller knows where it was written."""

    def __init__(self, cause: str, remedy: str) -> None:
        super().__init__(cause)
        self.cause = cause
        self.remedy = remedy


def text(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise BadValue("this must be text", "Write one value, in quotes.")
    cleaned = str(value).strip().strip("\u200b\ufeff")
    if not plain_punctuation(cleaned).isprintable():
        raise BadValue("this holds a control character", "Remove it, and put a Windows path in single quotes.")
    return cleaned


def _validated(kind: type[_T], value: object, cause: str, remedy: str) -> _T:
    if type(value) is kind:
        return value
    from pydantic import TypeAdapter, ValidationError

    try:
        # As text, so that `true` does not pass for the number 1.
        return TypeAdapter(kind).validate_python(str(value).strip())
    except ValidationError:
        raise BadValue(cause, remedy) from None


def switch(value: object) -> bool:
    return _validated(bool, value, "this must be true or false", "Write true or false.")


def whole_number(value: object) -> int:
    return _validated(int, value, "this must be a whole number", "Write it in digits alone.")


def frame_rate(value: object) -> int:
    rate = whole_number(value)
    if not 1 <= rate <= MAX_FPS:
        raise BadValue("this is out of range", f"Use a number from 1 to {MAX_FPS}.")
    return rate


def choice(value: object, choices: Iterable[str]) -> str:
    by_key = {normalise_key(name): name for name in choices}
    word = normalise_key(text(value))
    if word not in by_key:
        raise BadValue("this is not one of the choices", did_you_mean(word, by_key.values()))
    return by_key[word]


def option(value: object, declared: Option) -> OptionValue:
    if isinstance(declared.default, bool):
        return switch(value)
    if isinstance(declared.default, str):
        return choice(value, map(str, declared.choices)) if declared.choices else text(value)
    number = whole_number(value)
    if declared.choices and number not in declared.choices:
        raise BadValue("this is not one of the choices", f"Use one of: {', '.join(map(str, declared.choices))}.")
    if number < 0 <= declared.default:
        raise BadValue("this cannot be negative", f"The default is {declared.default}.")
    return number


def theme(value: object) -> str | None:
    return text(value) or None


def time_zone(value: object) -> str:
    name = text(value)
    if name.lower() in ("local", "utc"):
        return "local" if name.lower() == "local" else "UTC"
    import zoneinfo

    # Listing every zone is slow, so try the name as it is first.
    if "/" in name and name == name.title():
        try:
            return zoneinfo.ZoneInfo(name).key
        except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
            pass
    zones = {normalise_key(zone): zone for zone in sorted(zoneinfo.available_timezones())}
    if zone := zones.get(normalise_key(name)):
        return zone
    cities = {zone.rpartition("/")[2]: zone for zone in zones.values() if "/" in zone and not zone.startswith("Etc/")}
    guess = nearest(name, zones.values(), 0.85) or cities.get(nearest(name, cities, 0.8) or "")
    remedy = f"Did you mean {guess}?" if guess else 'Use "local", "UTC" or an IANA name such as "Africa/Lagos".'
    raise BadValue("this time zone is unknown", remedy)


def _split_url(value: object, schemes: tuple[str, ...], secret_remedy: str) -> SplitResult:
    written = text(value)
    if "@" in written:
        raise BadValue("a URL here must not hold a user name or password", secret_remedy)
    form = f"Write it as SCHEME://HOST or SCHEME://HOST:PORT, with one of the schemes {', '.join(schemes)}."
    try:
        parts = urlsplit(written)
        valid = parts.port != 0 and re.fullmatch(r"[\w.:%-]+", parts.hostname or "") and " " not in written
    except ValueError:
        valid = False
    if not valid:
        raise BadValue("this is not a URL with a valid host and port", form)
    if parts.scheme not in schemes:
        raise BadValue("this URL has the wrong scheme", form)
    if parts.query or parts.fragment:
        raise BadValue("a URL here must not hold a query, which may be a secret", "Remove all from the ? or # onward.")
    return parts._replace(netloc=parts.netloc.lower(), path=parts.path.rstrip("/"))


def url(value: object, default: str) -> str:
    """A URL of the same kind, socket or HTTP, as `default`."""
    schemes = ("wss", "ws") if default.startswith("ws") else ("https", "http")
    return _split_url(value, schemes, "Remove them, and save keys with: stabyl-tui keys set").geturl()


def proxy(value: object) -> str | None:
    written = text(value).lower()
    if written in ("", "none"):
        return written or None
    remedy = "Delete this line and put the whole URL in the HTTPS_PROXY variable."
    return _split_url(value, _PROXY_SCHEMES, remedy).geturl()


def existing_file(value: object, folder: Path) -> Path | None:
    """A relative path starts at `folder`."""
    if not (written := text(value)):
        return None
    try:
        path = (folder / Path(written).expanduser()).absolute()
        path.open("rb").close()
    except (OSError, RuntimeError):
        raise BadValue("there is no readable file at this path", f"A relative path starts at {folder}.") from None
    return path
