import asyncio
import inspect
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.support.guard import sitecustomize
from tests.support.virtual_time import VirtualClock

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, suppress_health_check=HealthCheck)
settings.load_profile("seeded")

CAPTURES = os.environ.get("STABYL_TUI_CAPTURES")


@pytest.hookimpl(tryfirst=True)
def pytest_pyfunc_call(pyfuncitem):
    """Run `async def` tests: in virtual time when they take the `clock` fixture, otherwise in real time."""
    test = pyfuncitem.obj
    if not inspect.iscoroutinefunction(test):
        return None
    fixtures = pyfuncitem.funcargs
    run = fixtures["clock"].run if "clock" in fixtures else asyncio.run
    run(test(**{name: fixtures[name] for name in inspect.signature(test).parameters}))
    return True


@pytest.fixture
def clock():
    virtual = VirtualClock()
    yield virtual
    virtual.loop.close()


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """Keep each test, and the programs it starts, away from the user's files, keyring, proxies and network."""
    folder = tmp_path_factory.mktemp("home")
    for name in list(os.environ):
        if name.startswith("STABYL_TUI_") or name.lower().endswith("_proxy") or name == "NO_COLOR":
            monkeypatch.delenv(name)
    monkeypatch.setenv("HOME", str(folder))
    for kind in ("config", "cache", "state", "data"):
        monkeypatch.setenv(f"XDG_{kind.upper()}_HOME", str(folder / kind))
    monkeypatch.setenv("PYTHON_KEYRING_BACKEND", "keyring.backends.fail.Keyring")
    monkeypatch.setenv("PYTHONPATH", str(Path(sitecustomize.__file__).parent))
    return folder


@pytest.fixture(scope="session")
def captures():
    if not CAPTURES:
        pytest.skip("set STABYL_TUI_CAPTURES to the folder of recorded venue traffic")
    return Path(CAPTURES)
