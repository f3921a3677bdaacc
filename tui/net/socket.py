"""One WebSocket: paced, allow-listed, bounded in frame size, and never redirected."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from websockets.asyncio.client import ClientConnection, connect
from websockets.exceptions import ConnectionClosed, InvalidStatus
from websockets.frames import CloseCode

from tui.model.errors import FeedError
from tui.model.frame import MAX_FRAME_BYTES
from tui.net.budget import Budget
from tui.net.causes import BadReply, Reply, connection_failure, outside_text
from tui.net.path import NetworkPath, host_of, is_encrypted
from tui.net.redaction import remember_signature
from tui.net.rest import USER_AGENT
from tui.net.rules import Rules

_FRAMES_BETWEEN_YIELDS = 8


class _ConnectWithoutRedirects(connect):
    def process_redirect(self, exc: Exception) -> Exception:
        return exc


class Socket:
    def __init__(self, connection: ClientConnection, url: str, rules: Rules) -> None:
        self.url = url
        self._connection = connection
        self._rules = rules
        self._pace = Budget(rules.socket_messages)
        self._loop = asyncio.get_running_loop()
        self.heard = self._loop.time()
        """When anything last came, on the loop's clock."""
        self.ping_sent: float | None = None
        """When the ping that is still unanswered left."""
        self.round_trip: float | None = None

    @classmethod
    async def open(cls, url: str, rules: Rules, path: NetworkPath) -> "Socket":
        """Raises BadReply if the server answers the handshake with an HTTP status."""
        proxy = path.proxy_for(url)
        tls: dict[str, Any] = {"ssl": path.tls} if is_encrypted(url) else {}
        if proxy and is_encrypted(proxy):
            tls["proxy_ssl"] = path.tls
        try:
            connection = await _ConnectWithoutRedirects(
                url,
                proxy=proxy,
                user_agent_header=USER_AGENT,
                compression=None,
                open_timeout=8,
                ping_interval=None,
                max_size=MAX_FRAME_BYTES,
                **tls,
            )
        except InvalidStatus as error:
            answer = error.response
            headers = {name.lower(): value for name, value in answer.headers.raw_items()}
            reply = Reply(url, answer.status_code, headers, bytes(answer.body or b"").decode(errors="replace"))
            raise BadReply(f"{host_of(url)} is no WebSocket (HTTP {reply.status})", "Check the URL.", reply) from None
        except Exception as error:  # websockets, ssl and the SOCKS library share no base class.
            raise connection_failure(error, url, proxy) from None
        return cls(connection, url, rules)

    @property
    def date(self) -> str | None:
        response = self._connection.response
        return next(iter(response.headers.get_all("Date")), None) if response else None

    async def send(self, message: str | dict[str, Any] | Callable[[], dict[str, Any]], *, ping: bool = False) -> None:
        """A function is called after the wait for our turn, so that a signed timestamp is fresh."""
        await self._pace.spend()
        text = self._rules.check_message(message() if callable(message) else message)
        remember_signature(text)
        if ping:
            self._note_ping()
        try:
            await self._connection.send(text)
        except ConnectionClosed as closed:
            raise self._closed(closed) from None

    async def ping(self) -> None:
        """The protocol's own ping."""
        await self._pace.spend()
        self._note_ping()
        try:
            pong = asyncio.ensure_future(await self._connection.ping())
        except ConnectionClosed as closed:
            raise self._closed(closed) from None
        pong.add_done_callback(self._on_protocol_pong)

    def _on_protocol_pong(self, pong: "asyncio.Future[float]") -> None:
        if not pong.cancelled() and pong.exception() is None:
            self.note_pong()

    def note_pong(self) -> None:
        self.heard = self._loop.time()
        if self.ping_sent is not None:
            self.round_trip, self.ping_sent = self.heard - self.ping_sent, None

    async def pump(self, receive: Callable[[str], None]) -> None:
        """Hands over every frame, in order, until the socket closes. Then it raises FeedError."""
        try:
            while True:
                for _ in range(_FRAMES_BETWEEN_YIELDS):
                    text = await self._connection.recv(decode=True)
                    self.heard = self._loop.time()
                    receive(text)
                # A backlog is read without ever suspending, which would starve the keyboard.
                await asyncio.sleep(0)
        except ConnectionClosed as closed:
            raise self._closed(closed) from None

    async def close(self) -> None:
        """Says goodbye, but does not wait long on a peer that may be gone."""
        try:
            with suppress(TimeoutError):
                async with asyncio.timeout(0.1):
                    await self._connection.close()
        finally:
            self._connection.transport.abort()

    def _note_ping(self) -> None:
        if self.ping_sent is None:
            self.ping_sent = self._loop.time()

    def _closed(self, closed: ConnectionClosed) -> FeedError:
        host = host_of(self.url)
        if closed.sent and not closed.rcvd_then_sent:
            if closed.sent.code == CloseCode.MESSAGE_TOO_BIG:
                return FeedError(f"{host} sent a frame of more than {MAX_FRAME_BYTES >> 20} MiB")
            if closed.sent.code == CloseCode.INVALID_DATA:
                return FeedError(f"{host} sent a frame that is not text")
        if closed.rcvd is None:
            return FeedError(f"the connection to {host} was lost")
        reason = f": {outside_text(closed.rcvd.reason, 80)}" if closed.rcvd.reason else ""
        return FeedError(f"{host} closed the connection (code {closed.rcvd.code}{reason})")
