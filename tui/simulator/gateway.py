"""Carries HTTP requests and sockets between aiohttp and a face."""

import asyncio
from collections.abc import Callable
from typing import TypeVar

from aiohttp import WSMsgType, web

from tui.simulator.calls import Call, Refusal, Reply, encode
from tui.simulator.connection import Connection
from tui.simulator.face import Face
from tui.simulator.limits import OverLimit
from tui.simulator.market.paths import TICK_SECONDS

T = TypeVar("T")


async def serve(face: Face, request: web.BaseRequest) -> web.StreamResponse:
    path, _, raw_query = request.rel_url.raw_path_qs.removeprefix(f"/{face.name}").partition("?")
    upgrade = request.headers.get("Upgrade", "").lower() == "websocket"
    body = "" if upgrade else (await request.read()).decode(errors="replace")
    method = "SOCKET" if upgrade else request.method
    call = Call(face.now(), method, path, dict(request.query), raw_query, request.headers, body)
    face.requests.append(call)
    return await (_serve_socket(face, call, request) if upgrade else _serve_rest(face, call))


def _or_refusal(face: Face, attempt: Callable[[], T]) -> T | Reply:
    try:
        return attempt()
    except Refusal as refusal:
        return refusal.reply
    except OverLimit as error:
        reply = face.over_limit(error)
        if face.sends_retry_after:
            reply.headers["Retry-After"] = str(error.seconds)
        return reply


def _response(call: Call, reply: Reply) -> web.Response:
    call.status = reply.status
    text = encode(reply.body)
    content_type = "text/html" if text.startswith("<") else "application/json"
    return web.Response(status=reply.status, headers=reply.headers, text=text, content_type=content_type)


async def _serve_rest(face: Face, call: Call) -> web.Response:
    failure: Reply | None = None

    def answer() -> Reply:
        nonlocal failure
        face.limit.check_wait(call)
        if failure := face.faults.rest_failure(call):
            return failure
        reply = face.answer(call)
        return Reply(face.faults.embellish(reply.body), reply.status, reply.headers)

    response = _response(call, _or_refusal(face, answer))
    if seconds := face.faults.rest_delay(call):
        await asyncio.sleep(seconds)
    # The wait starts when the client can know of it.
    if failure and "Retry-After" in failure.headers:
        face.limit.tell_to_wait(call, float(failure.headers["Retry-After"]))
    return response


async def _serve_socket(face: Face, call: Call, request: web.BaseRequest) -> web.StreamResponse:
    socket = _or_refusal(face, lambda: face.accept(call))
    if isinstance(socket, Reply):
        return _response(call, socket)
    if status := face.faults.socket_refusal(socket):
        return _response(call, Reply("", status))
    stream = web.WebSocketResponse(autoping=False, autoclose=False, compress=False, max_msg_size=1 << 16, timeout=2)
    transport = request.transport
    if transport is None:
        return _response(call, Reply("", 400))
    await stream.prepare(request)
    call.status = stream.status
    connection = Connection(call, socket, stream, transport.abort)
    face.connections.append(connection)
    face.connections_opened += 1
    pump = asyncio.create_task(connection.pump())
    try:
        face.opened(connection)
        await _listen(face, connection, stream)
        # A stalled link does not answer a close frame either.
        while connection.stalled and not transport.is_closing():
            await asyncio.sleep(TICK_SECONDS)
    finally:
        face.connections.remove(connection)
        for topic in list(connection.topics):
            face.unsubscribe(connection, topic)
        pump.cancel()
    return stream


async def _listen(face: Face, connection: Connection, stream: web.WebSocketResponse) -> None:
    async for message in stream:
        connection.heard()
        if connection.closing:
            continue
        if message.type is WSMsgType.TEXT:
            face.received(connection, message.data)
        elif message.type is WSMsgType.PING:
            connection.pong(bytes(message.data))
            face.control_frame(connection, None)
        elif message.type is WSMsgType.PONG:
            face.control_frame(connection, bytes(message.data))
        elif message.type is WSMsgType.BINARY:
            connection.close(1003, "text frames only")
