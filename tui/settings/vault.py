"""Credentials, per venue and environment: from the environment variables, or else the OS keyring."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal, TypeVar

from tui.model.errors import Failure, UserError
from tui.settings.key_input import clean_field, no_key_needed
from tui.settings.keyring_entries import Backend, Entries, TooNew, Unreadable
from tui.settings.os_keyring import OsKeyring, Unavailable, secure_backend
from tui.settings.schema import Credentials, VenueSchema, variable_name

# Long enough to type a password into an unlock prompt.
TIMEOUT_SECONDS = 20.0
_TOO_NEW = "A newer stabyl-tui saved this key"
_T = TypeVar("_T")


@dataclass(frozen=True)
class Lookup:
    state: Literal["found", "empty", "missing", "locked", "timeout"]
    """`empty`: the keyring works and holds no usable key. `missing`: there is no keyring to ask."""
    credentials: Credentials | None = None
    source: Literal["environment", "keyring", ""] = ""
    remedy: str = ""
    """Unless found: why not and what to do, as whole sentences."""


class Vault:
    def __init__(
        self,
        environ: Mapping[str, str] = os.environ,
        use_keyring: bool = True,
        *,
        timeout: float = TIMEOUT_SECONDS,
        find_backend: Callable[[], Backend] = secure_backend,
    ) -> None:
        self._environ = environ
        self._keyring = OsKeyring(timeout, find_backend) if use_keyring else None

    async def lookup(self, schema: VenueSchema, environment: str) -> Lookup:
        """Raises UserError only if the variables are set wrongly."""
        if not schema.credentials:
            return Lookup("empty", remedy=str(no_key_needed(schema)))
        if credentials := self.from_variables(schema):
            return Lookup("found", credentials, "environment")
        set_key = f"stabyl-tui keys set {schema.name}"
        try:
            credentials = await self._call(schema, environment, Entries.read)
        except Unavailable as fault:
            return Lookup(fault.state, remedy=f"{fault.cause}. {_remedy(fault, schema)}")
        except Unreadable:
            return Lookup("empty", remedy=f"The saved key is damaged. Save it again with: {set_key}")
        except TooNew:
            return Lookup("empty", remedy=f"{_TOO_NEW}. Upgrade to use it.")
        if credentials is None:
            return Lookup("empty", remedy=f"No key is saved. Add one with: {set_key}")
        return Lookup("found", credentials, "keyring")

    async def store(self, schema: VenueSchema, environment: str, credentials: Credentials) -> None:
        """Save a key and read it back. If this raises Failure, the keyring holds the earlier key or this one."""
        try:
            await self._call(schema, environment, lambda entries: entries.write(credentials))
        except Unavailable as fault:
            raise Failure(fault.cause, _remedy(fault, schema)) from None
        except Unreadable:
            remedy = f"Any earlier key is kept. Try again, or set {_variables(schema)}."
            raise Failure("The OS keyring did not give back what was saved", remedy) from None
        except TooNew:
            raise Failure(_TOO_NEW, f"Upgrade, or first run: stabyl-tui keys remove {schema.name}") from None

    async def remove(self, schema: VenueSchema, environment: str) -> bool:
        """Whether there was a key to remove. Raises Failure if the keyring cannot be used."""
        try:
            return await self._call(schema, environment, Entries.delete)
        except Unavailable as fault:
            raise Failure(fault.cause, "The key was not removed. Start or unlock the keyring and try again.") from None

    def variables_set(self, schema: VenueSchema) -> dict[str, str]:
        """Each credential that a variable sets, with that variable's name."""
        names = {field: variable_name(schema.name, field) for field in schema.credentials}
        return {field: name for field, name in names.items() if self._environ.get(name, "").strip()}

    def from_variables(self, schema: VenueSchema) -> Credentials | None:
        if not (given := self.variables_set(schema)):
            return None
        for field in schema.credentials:
            if field not in given:
                cause = f"{' and '.join(given.values())} is set but {variable_name(schema.name, field)} is not"
                raise UserError(cause, "Set both, or neither to use the OS keyring.")
        return Credentials(**{field: clean_field(field, self._environ[name], name) for field, name in given.items()})

    async def _call(self, schema: VenueSchema, environment: str, work: Callable[[Entries], _T]) -> _T:
        if self._keyring is None:
            raise Unavailable("missing", "The OS keyring is not used in this run")
        return await self._keyring.call(lambda backend: work(Entries(backend, schema.name, environment)))


def _variables(schema: VenueSchema) -> str:
    return " and ".join(variable_name(schema.name, field) for field in schema.credentials)


def _remedy(fault: Unavailable, schema: VenueSchema) -> str:
    return {
        "missing": f"Set {_variables(schema)}, or use a keyring such as GNOME Keyring or KWallet.",
        "locked": f"Unlock it and try again, or set {_variables(schema)}.",
        "timeout": f"Answer its unlock prompt and try again, or set {_variables(schema)}.",
    }[fault.state]
