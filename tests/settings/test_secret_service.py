"""The vault against a real GNOME Keyring, on a private bus and in a temporary home."""

import asyncio
import json
import os
import shutil
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from tests.settings.samples import PAIR
from tui.settings.schema import Credentials
from tui.settings.vault import Vault

MISSING = [program for program in ("dbus-run-session", "gnome-keyring-daemon") if not shutil.which(program)]


@pytest.mark.skipif(bool(MISSING), reason=f"needs {' and '.join(MISSING)} (Debian: dbus, gnome-keyring)")
def test_found_empty_and_locked_are_told_apart(tmp_path):
    # A fresh environment: nothing in it points at the user's own bus, display or keyring.
    environ = {name: os.environ[name] for name in ("PATH", "PYTHONPATH")}
    environ |= {"HOME": str(tmp_path), "XDG_RUNTIME_DIR": str(tmp_path)}
    report, errors = tmp_path / "report.json", tmp_path / "errors.txt"
    with errors.open("w") as output:
        session = subprocess.Popen(
            ["dbus-run-session", "--", sys.executable, "-m", "tests.settings.test_secret_service", report],
            cwd=Path(__file__).parents[2],
            env=environ,
            stdout=output,
            stderr=output,
            start_new_session=True,
        )
    try:
        assert session.wait(timeout=120) == 0, errors.read_text()
    finally:
        with suppress(ProcessLookupError):
            os.killpg(session.pid, signal.SIGKILL)
    assert json.loads(report.read_text()) == {
        "at first": "empty",
        "saved": "found",
        "read back": True,
        "on disk in the clear": False,
        "removed": [True, "empty", 0],
        "locked": ["locked", "locked"],
        "daemon left": False,
    }


async def exercise(bus):
    import secretstorage

    vault, key = Vault(timeout=60), Credentials("id", "0123456789abcdef\n" * 200)
    seen = {"at first": (await vault.lookup(PAIR, "production")).state}
    await vault.store(PAIR, "production", Credentials("old", "old"))
    await vault.store(PAIR, "production", key)
    found = await Vault(timeout=60).lookup(PAIR, "production")
    seen |= {"saved": found.state, "read back": found.credentials == key}
    stored = b"".join(file.read_bytes() for file in Path.home().rglob("*.keyring"))
    seen["on disk in the clear"] = b"0123456789abcdef" in stored if stored else "no file"
    collection = secretstorage.get_default_collection(bus)
    removed = await vault.remove(PAIR, "production")
    seen["removed"] = [removed, (await vault.lookup(PAIR, "production")).state, len(list(collection.get_all_items()))]
    await vault.store(PAIR, "production", key)
    collection.lock()
    lookups = await asyncio.gather(vault.lookup(PAIR, "production"), vault.lookup(PAIR, "testnet"))
    return seen | {"locked": [found.state for found in lookups]}


def run_inside_the_session(report):
    import secretstorage
    from jeepney import MatchRule, message_bus

    bus = secretstorage.dbus_init()
    appeared = MatchRule(type="signal", member="NameOwnerChanged")
    appeared.add_arg_condition(0, "org.freedesktop.secrets")
    bus.send_and_get_reply(message_bus.AddMatch(appeared))
    command = ["gnome-keyring-daemon", "--foreground", "--unlock", "--components=secrets"]
    with subprocess.Popen(command, stdin=subprocess.PIPE) as daemon:
        try:
            # Asking before the daemon is on the bus would start a second, locked one.
            with bus.filter(appeared) as signals:
                daemon.stdin.write(b"test password")
                daemon.stdin.close()
                bus.recv_until_filtered(signals, timeout=60)
            seen = asyncio.run(exercise(bus))
        finally:
            daemon.terminate()
    report.write_text(json.dumps(seen | {"daemon left": psutil.pid_exists(daemon.pid)}))


if __name__ == "__main__":
    run_inside_the_session(Path(sys.argv[1]))
