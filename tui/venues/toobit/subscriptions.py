"""Spends a socket's few messages a second well: books first, symbols batched, and nothing that is out of date."""

import asyncio
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, NoReturn

from tui.net.socket import Socket

_SYMBOLS_A_MESSAGE = 100
_BOOK, _OTHER, _CONFIRMATION, _MARK_PRICE = range(4)
"""Whose turn comes first."""


class Stream(NamedTuple):
    topic: str
    symbol: str


class _Waiting(NamedTuple):
    alone: bool
    turn: int
    gone: asyncio.Event


class Subscriptions:
    """Each message is chosen only when its turn comes, so a market that was passed over costs nothing."""

    def __init__(self, socket: Socket, book_topic: str, millis: Callable[[], int]) -> None:
        self._socket = socket
        self._book_topic = book_topic
        self._millis = millis
        self._held: set[Stream] = set()
        self._to_add: dict[Stream, _Waiting] = {}
        self._to_cancel: dict[Stream, None] = {}
        self._changed = asyncio.Event()

    def add(self, streams: Iterable[Stream], alone: bool = False, confirming: bool = False) -> None:
        """Adding a stream again brings its first frame again. `alone` keeps it apart from any bad symbol."""
        for stream in streams:
            self._to_cancel.pop(stream, None)
            turns = {self._book_topic: _CONFIRMATION if confirming else _BOOK, "markPrice": _MARK_PRICE}
            self._to_add.setdefault(stream, _Waiting(alone, turns.get(stream.topic, _OTHER), asyncio.Event()))
        self._changed.set()

    def remove(self, streams: Iterable[Stream]) -> None:
        for stream in streams:
            if waiting := self._to_add.pop(stream, None):
                waiting.gone.set()
            if stream in self._held:
                self._to_cancel[stream] = None
        self._changed.set()

    async def sent(self, streams: Iterable[Stream]) -> None:
        for stream in streams:
            if waiting := self._to_add.get(stream):
                await waiting.gone.wait()

    async def run(self) -> NoReturn:
        while True:
            await self._changed.wait()
            self._changed.clear()
            while self._to_add or self._to_cancel:
                await self._socket.send(self._next_message)

    def _next_message(self) -> dict[str, Any]:
        if self._to_add:
            first = min(self._to_add, key=lambda stream: self._to_add[stream].turn)
            company = [stream for stream, waiting in self._to_add.items() if not waiting.alone]
            batch = [first] if self._to_add[first].alone else _batch(first, company)
            for stream in batch:
                self._to_add.pop(stream).gone.set()
            self._held.update(batch)
            return _message("sub", batch)
        if self._to_cancel:
            batch = _batch(next(iter(self._to_cancel)), self._to_cancel)
            for stream in batch:
                del self._to_cancel[stream]
            self._held.difference_update(batch)
            return _message("cancel", batch)
        # All that waited was withdrawn before its turn came.
        return {"ping": self._millis()}


def _batch(first: Stream, streams: Iterable[Stream]) -> list[Stream]:
    return [stream for stream in streams if stream.topic == first.topic][:_SYMBOLS_A_MESSAGE]


def _message(event: str, batch: list[Stream]) -> dict[str, Any]:
    # A space after a comma would make the next symbol invalid.
    symbols = ",".join(stream.symbol for stream in batch)
    return {"symbol": symbols, "topic": batch[0].topic, "event": event, "params": {"binary": False}}
