"""Calls the OS keyring off the event loop, one call at a time, and gives up on one that hangs."""

import asyncio
import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future
from typing import Any, Literal, TypeVar

from tui.settings.keyring_entries import Backend, TooNew, Unreadable

_T = TypeVar("_T")


class Unavailable(Exception):
    def __init__(self, state: Literal["missing", "locked", "timeout"], cause: str) -> None:
        super().__init__(cause)
        self.state = state
        self.cause = cause


def secure_backend() -> Backend:
    """The system's keyring. One that keeps secrets in the clear, or not at all, counts as none."""
    import keyring

    chosen = keyring.get_keyring()
    chained: list[keyring.backend.KeyringBackend] = getattr(chosen, "backends", [chosen])
    for backend in chained:
        name = f"{type(backend).__module__}.{type(backend).__name__}".lower()
        if not name.startswith("keyrings.alt") and "plaintext" not in name and backend.priority >= 1:
            return backend
    raise Unavailable("missing", "No secure OS keyring was found")


class _DaemonThreads(Executor):
    """Python joins a thread pool's threads on exit, so a hung keyring in one would keep the program alive."""

    def submit(self, fn: Callable[..., _T], /, *args: Any, **kwargs: Any) -> Future[_T]:
        future: Future[_T] = Future()
        future.set_running_or_notify_cancel()

        def run() -> None:
            try:
                future.set_result(fn(*args, **kwargs))
            except Exception as error:
                future.set_exception(error)

        threading.Thread(target=run, name="keyring", daemon=True).start()
        return future


class OsKeyring:
    def __init__(self, timeout: float, find_backend: Callable[[], Backend]) -> None:
        self._timeout = timeout
        self._find_backend = find_backend
        self._turn = threading.Lock()
        self._refusals = 0

    async def call(self, work: Callable[[Backend], _T]) -> _T:
        """Raises Unavailable if the keyring is missing, locked or too slow."""
        abandoned = threading.Event()
        loop = asyncio.get_running_loop()
        try:
            async with asyncio.timeout(self._timeout):
                return await loop.run_in_executor(_DaemonThreads(), self._in_turn, work, self._refusals, abandoned)
        except TimeoutError:
            raise Unavailable("timeout", f"The OS keyring did not answer in {self._timeout:g} s") from None
        finally:
            abandoned.set()

    def _in_turn(self, work: Callable[[Backend], _T], refusals_before: int, abandoned: threading.Event) -> _T:
        if not self._turn.acquire(timeout=self._timeout):
            raise TimeoutError
        try:
            if abandoned.is_set():
                raise TimeoutError
            # One dismissed prompt answers for every call that was waiting behind it.
            if self._refusals != refusals_before:
                raise Unavailable("locked", "The OS keyring is locked")
            return self._attempt(work)
        finally:
            self._turn.release()

    def _attempt(self, work: Callable[[Backend], _T]) -> _T:
        from keyring.errors import KeyringLocked

        try:
            return work(self._find_backend())
        except (Unavailable, Unreadable, TooNew):
            raise
        except KeyringLocked:
            self._refusals += 1
            raise Unavailable("locked", "The OS keyring is locked") from None
        except Exception as error:
            # Each backend raises its platform's own errors, and their text may quote what was being saved.
            raise Unavailable("missing", f"The OS keyring is not working ({type(error).__name__})") from None
