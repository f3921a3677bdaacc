import asyncio
import json
import signal
import socket
import subprocess
import sys
from urllib.request import urlopen

import pytest
from websockets.asyncio.client import connect

from tests.simulator.rig import rig
from tui.simulator.server import Simulator

CHILD = [sys.executable, "-m", "tui.simulator.child"]


async def test_dates_come_from_the_given_clock(clock):
    async with rig(clock, "binance") as r, connect(r.sim.url("binance", "ws") + "/ws") as stream:
        _, _, headers = await r.request("/api/v3/ping")
        assert headers["Date"] == stream.response.headers["Date"] == "Mon, 21 Sep 2026 14:13:20 GMT"


async def test_pause_step_and_resume(clock):
    async with rig(clock, "binance", running=True) as r:
        r.sim.pause()
        paused = r.market.sequence
        await asyncio.sleep(5)
        assert r.market.sequence == paused
        r.sim.step(5)
        stepped = r.market.sequence
        r.sim.resume()
        await asyncio.sleep(1)
        assert paused < stepped < r.market.sequence


async def test_a_failed_tick_is_raised(clock):
    with pytest.raises(ZeroDivisionError):
        async with rig(clock, "binance", running=True) as r:
            r.face.tick = lambda: 1 / 0
            await asyncio.sleep(1)


async def test_the_environment_holds_keys_only_when_asked(clock):
    async with Simulator(now=clock, venues=["stabyl"]) as sim:
        assert sim.environment(keys=False) == {
            "STABYL_TUI_STABYL_REST_URL": f"http://127.0.0.1:{sim.port}/stabyl/v1",
            "STABYL_TUI_STABYL_WS_URL": f"ws://127.0.0.1:{sim.port}/stabyl/v1/ws",
        }
        assert sim.environment().keys() - sim.environment(keys=False).keys() == {"STABYL_TUI_STABYL_API_KEY"}


def test_the_child_ignores_ctrl_c_and_ends_with_its_input():
    pipe = subprocess.PIPE
    with subprocess.Popen(CHILD, stdin=pipe, stdout=pipe, stderr=pipe) as child:
        url = json.loads(child.stdout.readline())["STABYL_TUI_BINANCE_REST_URL"]
        if sys.platform != "win32":
            child.send_signal(signal.SIGINT)
        with urlopen(url + "/api/v3/ping") as response:
            assert response.read() == b"{}"
        assert (child.communicate(timeout=30), child.returncode) == ((b"", b""), 0)


def test_the_child_names_a_port_that_is_taken():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        result = subprocess.run([*CHILD, "--port", port], input="", capture_output=True, text=True)
    assert result.returncode == 1
    assert result.stderr.startswith(f"The simulator cannot listen on port {port}")
