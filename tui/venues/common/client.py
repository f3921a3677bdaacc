"""The life of one connection. A client object outlives its connections; `run` is one of them."""

import asyncio
from abc import ABC, abstractmethod
from collections.abc import Coroutine, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from tui.model import events
from tui.model.errors import FeedError, Refused
from tui.model.events import Event
from tui.model.frame import Frame
from tui.model.status import Health, Status
from tui.net.causes import Reply
from tui.net.gateway import Request
from tui.net.socket import Socket
from tui.venues.common.link import Link
from tui.venues.common.pulse import Pulse

ANSWER_SECONDS = 10.0
_LEAVE_SECONDS = 0.2
_STAMPED = (events.BookDelta, events.BookSnapshot)


class BaseClient(ABC):
    def __init__(self, link: Link) -> None:
        self.link = link
        self.settings = link.gateway.settings
        self.clock = link.gateway.clock
        self.data_flowed = False
        self._shown_late = False
        self._sockets: list[Socket] = []
        self._expected: dict[str, asyncio.Future[Any]] = {}

    @property
    def late(self) -> bool:
        return self._shown_late

    @abstractmethod
    async def serve(self) -> None:
        """Connects and keeps going. It ends by raising FeedError, or returns when nothing is wanted any more."""

    @staticmethod
    def verdict(reply: Reply) -> FeedError | None:
        """What the venue's own error codes mean, where the HTTP status does not say it."""
        return None

    async def ping(self, socket: Socket) -> None:
        """For a ping of the venue's own, send it with `ping=True`, and decode its answer as `Pong`."""
        await socket.ping()

    def on_event(self, event: Event) -> None:  # noqa: B027 - optional
        """Hears what each frame did to the stores."""

    async def wait_until_wanted(self) -> None:  # noqa: B027 - optional
        """Returns when there is a reason to connect."""

    async def leave(self) -> None:  # noqa: B027 - optional
        """Last words on the sockets, which may be dead already. It gets a moment, and no answer is heard."""

    async def run(self) -> None:
        self.data_flowed = False
        self._health: Health | None = None
        self._shown_late = False
        self._pulse = Pulse(self.link.now, self.clock)
        self._ended: asyncio.Future[Exception | None] = asyncio.get_running_loop().create_future()
        self._tasks: set[asyncio.Task[None]] = set()
        self.spawn(self.serve()).add_done_callback(lambda _: self.end(None))
        self.spawn(self._keep_pulse())
        try:
            if error := await asyncio.shield(self._ended):
                raise error
        finally:
            self.end(None)
            sockets, self._sockets = self._sockets, []
            for task in self._tasks:
                task.cancel()
            self.report(events.Disconnected())
            await asyncio.gather(*self._tasks, self._close(sockets), return_exceptions=True)

    async def _close(self, sockets: list[Socket]) -> None:
        try:
            if sockets:
                await asyncio.wait_for(self.leave(), _LEAVE_SECONDS)
        finally:
            await asyncio.gather(*(socket.close() for socket in sockets))

    def end(self, error: Exception | None) -> None:
        if not self._ended.done():
            self._ended.set_result(error)

    def spawn(self, work: Coroutine[Any, Any, None]) -> "asyncio.Task[None]":
        """Runs `work` until the connection ends. If it raises, the connection ends with that error."""
        task = asyncio.create_task(work)
        self._tasks.add(task)
        task.add_done_callback(self._task_done)
        if self._ended.done():
            task.cancel()
        return task

    async def open_socket(self, url: str, *, private: bool = False, tag: str = "") -> Socket:
        """`private` if a secret will travel on it."""
        socket = await self.link.gateway.connect(url, private)
        self._sockets.append(socket)
        if len(self._sockets) == 1:
            self.report(events.Connected())
        self.spawn(socket.pump(partial(self._receive, socket, tag)))
        return socket

    async def fetch(self, request: Request) -> list[Event]:
        """Sends a request and decodes its answer into the stores. Returns what that did, signals included."""
        link, reply = self.link, await self.link.gateway.request(request)
        effects = self._feed(Frame(link.now(), link.source, "rest", reply.url, reply.body, reply.status, request.tag))
        link.gateway.judge(reply, request.private, self.verdict(reply))
        for effect in effects:
            if isinstance(effect, events.Malformed):
                raise FeedError(effect.reason)
        return effects

    async def fetch_secret(self, request: Request) -> Reply:
        """For an answer that holds a token or listen key: no decoder or recording sees it."""
        reply = await self.link.gateway.request(request)
        self.link.gateway.judge(reply, request.private, self.verdict(reply))
        return reply

    @contextmanager
    def expecting(self, name: str) -> Iterator["asyncio.Future[Any]"]:
        """A future for the value of the decoder's next `Signal` of this name."""
        future = self._expected[name] = asyncio.get_running_loop().create_future()
        try:
            yield future
        finally:
            self._expected.pop(name, None)

    async def ask(self, socket: Socket, message: Any, signal: str, what: str) -> Any:
        """Sends a message and waits for the `Signal` that answers it."""
        with self.expecting(signal) as answer:
            await socket.send(message)
            try:
                async with asyncio.timeout(ANSWER_SECONDS):
                    return await answer
            except TimeoutError:
                raise FeedError(f"no answer to {what}") from None

    def report(self, event: Event) -> None:
        """For what the client itself knows. It is recorded, so it replays."""
        self._feed(Frame(self.link.now(), self.link.source, "event", event=event))

    def set_health(self, health: Health) -> None:
        self._health = health
        self._shown_late = self._pulse.late
        if self._shown_late:
            health = Health(Status.STALE, f"data is arriving {self._pulse.lag:.0f} s late")
        self.report(events.LinkChanged(health))

    def _receive(self, socket: Socket, tag: str, text: str) -> None:
        if not self._ended.done():
            self._feed(Frame(self.link.now(), self.link.source, "ws", socket.url, text, tag=tag), socket)

    def _feed(self, frame: Frame, socket: Socket | None = None) -> list[Event]:
        effects = self.link.feed(frame)
        for effect in effects:
            if isinstance(effect, _STAMPED):
                if effect.time is not None:
                    self._pulse.note_stamp(effect.time)
                    if self._pulse.late != self._shown_late:
                        self._show_lateness()
            elif isinstance(effect, events.LinkEvent):
                self._on_link_event(effect, socket)
            self.on_event(effect)
        return effects

    def _on_link_event(self, event: events.LinkEvent, socket: Socket | None) -> None:
        match event:
            case events.Pong() if socket:
                socket.note_pong()
            case events.ServerTime(time):
                self.clock.learn(time)
            case events.Signal(name, value) if (future := self._expected.get(name)) and not future.done():
                future.set_result(value)
            case events.EndLink(cause, remedy, refused):
                self.end(Refused(cause, remedy) if refused else FeedError(cause, remedy))

    def _show_lateness(self) -> None:
        if self._pulse.late != self._shown_late and self._health:
            self.set_health(self._health)

    async def _keep_pulse(self) -> None:
        budget = self.link.gateway.budget
        while True:
            await asyncio.sleep(1)
            for socket in self._pulse.beat(self._sockets):
                self.spawn(self.ping(socket))
            self._show_lateness()
            trips = [socket.round_trip for socket in self._sockets if socket.round_trip is not None]
            paused_until = self.link.now() + budget.paused_for if budget.paused_for else None
            figures = (self._pulse.lag, self.clock.offset, budget.used, budget.limit.amount, paused_until)
            self.report(events.LinkMeasured(max(trips, default=None), *figures))

    def _task_done(self, task: "asyncio.Task[None]") -> None:
        self._tasks.discard(task)
        if not task.cancelled() and isinstance(error := task.exception(), Exception):
            self.end(error)


def signal_in(effects: list[Event], name: str) -> Any:
    """The value of a decoder's `Signal` among what a frame did, or None."""
    return next((event.value for event in effects if isinstance(event, events.Signal) and event.name == name), None)
