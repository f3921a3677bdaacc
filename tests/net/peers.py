"""Servers and proxies on loopback, for the network layer to talk to."""

import asyncio
import socket
from base64 import b64encode
from contextlib import asynccontextmanager, suppress

from aiohttp import web

from tui.net.gateway import Gateway
from tui.net.path import NetworkPath
from tui.net.rules import Limit, Route, Rules
from tui.settings.schema import VenueSettings

RULES = Rules((Route("/data"), Route("/rows/{}")), frozenset({"hello"}), lambda m: m.get("type"), Limit(100, 60))


async def echo(request):
    if request.path != "/ws":
        return web.json_response({"target": request.raw_path})
    peer = web.WebSocketResponse()
    await peer.prepare(request)
    async for message in peer:
        await peer.send_str(message.data)
    return peer


@asynccontextmanager
async def server(handler=echo, tls=None):
    """Yields its URL and the list of requests that it saw."""
    seen = []

    async def note(request):
        seen.append(request)
        return await handler(request)

    runner = web.ServerRunner(web.Server(note), shutdown_timeout=0.1)
    await runner.setup()
    await web.TCPSite(runner, "127.0.0.1", 0, ssl_context=tls).start()
    try:
        yield f"{'https' if tls else 'http'}://127.0.0.1:{runner.addresses[0][1]}", seen
    finally:
        await runner.cleanup()


@asynccontextmanager
async def gateway(url, now=lambda: 0.0, rules=RULES, **path):
    made = Gateway(VenueSettings("acme", "test", {"rest_url": url}, {}), rules, NetworkPath(**path), now)
    try:
        yield made
    finally:
        await made.close()


@asynccontextmanager
async def proxy(scheme, password=None):
    """An HTTP or SOCKS5 proxy. Yields its URL and the list of ports that it was asked for."""
    asked, tasks = [], set()

    async def serve(reader, writer):
        tasks.add(asyncio.current_task())
        with suppress(ConnectionError, asyncio.IncompleteReadError, asyncio.CancelledError):
            port, first = await (_http if scheme == "http" else _socks)(reader, writer, password)
            asked.append(port)
            far_reader, far_writer = await asyncio.open_connection("127.0.0.1", port)
            far_writer.write(first)
            await asyncio.gather(_copy(reader, far_writer), _copy(far_reader, writer))
        writer.close()

    listener = await asyncio.start_server(serve, "127.0.0.1", 0)
    login = f"user:{password}@" if password else ""
    try:
        yield f"{scheme}://{login}127.0.0.1:{listener.sockets[0].getsockname()[1]}", asked
    finally:
        listener.close()
        for task in tasks:
            task.cancel()


async def _copy(reader, writer):
    try:
        while data := await reader.read(65536):
            writer.write(data)
    finally:
        writer.close()


async def _http(reader, writer, password):
    head = await reader.readuntil(b"\r\n\r\n")
    if password and b64encode(f"user:{password}".encode()) not in head:
        writer.write(b"HTTP/1.1 407 Proxy Authentication Required\r\nContent-Length: 0\r\n\r\n")
        raise ConnectionError
    method, target, rest = head.split(b" ", 2)
    if method == b"CONNECT":
        writer.write(b"HTTP/1.1 200 OK\r\n\r\n")
        return int(target.rpartition(b":")[2]), b""
    _, _, address, path = target.split(b"/", 3)
    return int(address.rpartition(b":")[2]), b" ".join([method, b"/" + path, rest])


async def _socks(reader, writer, password):
    async def counted():
        return await reader.readexactly((await reader.readexactly(1))[0])

    await reader.readexactly(1)
    await counted()
    writer.write(b"\x05\x02" if password else b"\x05\x00")
    if password:
        await reader.readexactly(1)
        if (await counted(), await counted()) != (b"user", password.encode()):
            raise ConnectionError
        writer.write(b"\x01\x00")
    kind = (await reader.readexactly(4))[3]
    await (counted() if kind == 3 else reader.readexactly(4))
    port = int.from_bytes(await reader.readexactly(2))
    writer.write(b"\x05\x00\x00\x01" + socket.inet_aton("127.0.0.1") + b"\x00\x00")
    return port, b""
