"""The stored form of credentials in the OS keyring. Every call here may block.

A key has two slots. A new one goes into the spare slot, head last, and only then is the old slot cleared. No entry is
ever overwritten, so wherever a save is interrupted, the complete slot with the highest serial holds a whole key.
"""

import json
from typing import Protocol

from tui.settings.schema import Credentials

VERSION = 1
# Windows holds 2,560 bytes an entry, as UTF-16.
PART_CHARACTERS = 1200
_SLOTS = ("a", "b")
_USER = "stabyl-tui"


class Backend(Protocol):
    def get_password(self, service: str, username: str) -> str | None: ...
    def set_password(self, service: str, username: str, password: str) -> None: ...
    def delete_password(self, service: str, username: str) -> None: ...


class Unreadable(Exception):
    """Entries exist but do not make up a key."""


class TooNew(Exception):
    """A later release saved the key."""


class Entries:
    """The entries of one venue and environment."""

    def __init__(self, backend: Backend, venue: str, environment: str) -> None:
        self._backend = backend
        self._prefix = f"stabyl-tui/{venue}/{environment}"

    def read(self) -> Credentials | None:
        heads = {slot: head for slot in _SLOTS if (head := self._get(slot, 0))}
        keys = [key for slot, head in heads.items() if (key := self._assemble(slot, head))]
        if heads and not keys:
            raise Unreadable
        return max(keys, key=lambda key: key[0])[1] if keys else None

    def write(self, credentials: Credentials) -> None:
        serials = {slot: key[0] if (key := self._read_slot(slot)) else 0 for slot in _SLOTS}
        spare, current = sorted(_SLOTS, key=serials.__getitem__)
        serial = serials[current] + 1
        text = json.dumps({"api_key": credentials.api_key, "api_secret": credentials.api_secret})
        first, *rest = (text[start : start + PART_CHARACTERS] for start in range(0, len(text), PART_CHARACTERS))
        self._clear(spare)
        for index, part in [*enumerate(rest, 1), (0, f"{VERSION}:{serial}:{len(rest) + 1}:{first}")]:
            self._backend.set_password(self._service(spare, index), _USER, part)
        if self._read_slot(spare) != (serial, credentials):
            self._clear(spare)
            raise Unreadable
        self._clear(current)

    def delete(self) -> bool:
        return sum(self._clear(slot) for slot in _SLOTS) > 0

    def _service(self, slot: str, index: int) -> str:
        # One service name an entry: on Windows, entries that share one displace each other.
        return f"{self._prefix}/{slot}{index}"

    def _get(self, slot: str, index: int) -> str | None:
        return self._backend.get_password(self._service(slot, index), _USER)

    def _read_slot(self, slot: str) -> tuple[int, Credentials] | None:
        head = self._get(slot, 0)
        return self._assemble(slot, head) if head else None

    def _assemble(self, slot: str, head: str) -> tuple[int, Credentials] | None:
        """The slot's serial and key, or None if it is damaged."""
        try:
            version, _, rest = head.partition(":")
            if rest and int(version) > VERSION:
                raise TooNew
            serial, count, text = rest.split(":", 2)
            for index in range(1, int(count)):
                if (part := self._get(slot, index)) is None:
                    return None
                text += part
            fields = json.loads(text)
            return int(serial), Credentials(fields["api_key"] + "", fields["api_secret"] + "")
        except (ValueError, KeyError, TypeError):
            return None

    def _clear(self, slot: str) -> int:
        """Delete the head, then the parts from the last, so that any left behind are found next time."""
        present = [] if self._get(slot, 0) is None else [0]
        end = 1
        while self._get(slot, end) is not None:
            end += 1
        present += range(end - 1, 0, -1)
        for index in present:
            self._backend.delete_password(self._service(slot, index), _USER)
        return len(present)
