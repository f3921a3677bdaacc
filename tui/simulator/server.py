"""The simulator: every venue's face on one loopback port, over one seeded market model."""

import asyncio
import time
from collections.abc import Callable, Collection
from email.utils import formatdate
from itertools import count
from typing import Any, Self

from aiohttp import web

from tui.simulator.face import Face, World
from tui.simulator.faces import FACES
from tui.simulator.gateway import serve
from tui.simulator.market.paths import TICK_SECONDS, Paths

HOST = "127.0.0.1"


class Simulator:
    def __init__(
        self,
        seed: int = 1,
        now: Callable[[], float] = time.time,
        port: int = 0,
        venues: Collection[str] | None = None,
        symbols: Collection[str] | None = None,
        running: bool = True,
        calm: bool = False,
    ) -> None:
        names = [face.name for face in FACES]
        if unknown := sorted(set(venues or ()) - set(names)):
            raise ValueError(f"the simulator has no {', '.join(unknown)}: choose from {', '.join(names)}")
        self.port, self.running = port, running
        leader = next((name for name in names if venues is None or name in venues), "")
        self._world = World(seed, now, Paths(seed, now()), symbols, calm, leader)
        self._faces: list[Face] = [face(self._world) for face in FACES if venues is None or face.name in venues]
        # Any, because each face has its own faults and switches.
        self.faces: dict[str, Any] = {face.name: face for face in self._faces}
        for face in self._faces:
            face.populate()

    async def __aenter__(self) -> Self:
        app = web.Application()
        app.router.add_route("*", "/{path:.*}", self._route)
        app.on_response_prepare.append(self._stamp)
        self._runner = web.AppRunner(app, access_log=None, shutdown_timeout=0.1, handler_cancellation=True)
        await self._runner.setup()
        try:
            await web.TCPSite(self._runner, HOST, self.port).start()
        except OSError:
            await self._runner.cleanup()
            raise
        self.port = self._runner.addresses[0][1]
        self._ticker = asyncio.create_task(self._run())
        return self

    async def __aexit__(self, *_: object) -> None:
        self._ticker.cancel()
        for face in self._faces:
            for connection in face.connections:
                connection.abort()
        await self._runner.cleanup()
        await asyncio.wait([self._ticker])
        if not self._ticker.cancelled():
            self._ticker.result()  # A failed tick must not pass for a quiet market.

    def url(self, venue: str, scheme: str = "http") -> str:
        return f"{scheme}://{HOST}:{self.port}/{venue}"

    def environment(self, keys: bool = True) -> dict[str, str]:
        """The variables that point a client here; with `keys`, the simulator's fake credentials too."""
        return {
            f"STABYL_TUI_{face.name}_{key}".upper(): value
            for face in self._faces
            for key, value in face.settings(self.url(face.name), self.url(face.name, "ws"), keys).items()
        }

    def pause(self) -> None:
        self.running = False

    def resume(self) -> None:
        self.running = True

    def step(self, n: int = 1) -> None:
        """Run `n` ticks of market and account activity at once."""
        for _ in range(n):
            self._world.paths.advance()
            for face in self._faces:
                face.tick()

    async def _run(self) -> None:
        loop = asyncio.get_running_loop()
        due = loop.time()
        for pulse in count(1):
            # After a hold-up, carry on from now rather than rush to catch up.
            due = max(due + TICK_SECONDS, loop.time() + TICK_SECONDS / 2)
            await asyncio.sleep(due - loop.time())
            if self.running:
                self.step()
            for face in self._faces:
                face.pulse(pulse)
                for connection in face.connections:
                    connection.release()
                    if not (connection.stalled or connection.closing):
                        face.keep_alive(connection)

    async def _route(self, request: web.Request) -> web.StreamResponse:
        face = self.faces.get(request.match_info["path"].partition("/")[0])
        if face is None:
            return web.Response(status=404, text=f"This simulator serves /{', /'.join(self.faces)}.\n")
        return await serve(face, request)

    async def _stamp(self, _: web.Request, response: web.StreamResponse) -> None:
        response.headers["Date"] = formatdate(self._world.now(), usegmt=True)
