import asyncio
import itertools
import subprocess
import sys
import threading
from types import SimpleNamespace

import keyring
import pytest
from keyring.backends import fail, null
from keyring.errors import KeyringLocked

from tests.settings.samples import KEYLESS, PAIR, PEM, SECRET, SINGLE, MemoryKeyring
from tui.model.errors import Failure, UserError
from tui.settings.schema import Credentials
from tui.settings.vault import Lookup, Vault

SHORT = Credentials("id", SECRET)
LONG = Credentials("long", "".join(f"{line:064}\n" for line in range(52)))
HEAD = ("stabyl-tui/binance/production/a0", "stabyl-tui")


@pytest.fixture
def backend():
    return MemoryKeyring()


@pytest.fixture
def vault(backend):
    return Vault({}, find_backend=lambda: backend)


@pytest.mark.parametrize("key", [SHORT, LONG])
async def test_a_key_is_kept_per_venue_and_environment_until_removed(vault, backend, key):
    await vault.store(PAIR, "production", key)
    assert await vault.lookup(PAIR, "production") == Lookup("found", key, "keyring")
    assert key.api_secret[:8] not in repr(await vault.lookup(PAIR, "production"))
    assert (await vault.lookup(PAIR, "testnet")).state == "empty"
    assert "keys set stabyl" in (await vault.lookup(SINGLE, "production")).remedy
    assert [await vault.remove(PAIR, "production") for _ in range(2)] == [True, False]
    assert backend.entries == {}


async def test_version_1_entries_are_read(vault, backend):
    backend.entries[HEAD] = '1:7:2:{"api_key": "id", "api_'
    backend.entries["stabyl-tui/binance/production/a1", "stabyl-tui"] = f'secret": "{SECRET}"}}'
    backend.entries["stabyl-tui/binance/production/b0", "stabyl-tui"] = '1:6:1:{"api_key": "old", "api_secret": ""}'
    assert (await vault.lookup(PAIR, "production")).credentials == SHORT


async def test_an_overwrite_interrupted_at_any_step_leaves_a_whole_key(vault, backend):
    new = Credentials("new", LONG.api_secret[::-1])
    survivors = []
    for writes in itertools.count():
        await vault.store(PAIR, "production", LONG)
        assert len(backend.entries) == 3
        backend.writes_left = writes
        try:
            await vault.store(PAIR, "production", new)
            break
        except Failure as failure:
            assert "000" not in str(failure)
        backend.writes_left = float("inf")
        survivors.append((await vault.lookup(PAIR, "production")).credentials)
    assert survivors == [LONG] * 3 + [new] * 3


async def test_a_save_that_does_not_read_back_fails_and_keeps_the_old_key(vault, backend):
    await vault.store(PAIR, "production", SHORT)
    save = backend.set_password
    backend.set_password = lambda service, user, text: save(service, user, text[:500])
    with pytest.raises(Failure, match="did not give back"):
        await vault.store(PAIR, "production", LONG)
    assert (await vault.lookup(PAIR, "production")).credentials == SHORT


async def test_a_damaged_entry_is_reported_and_can_be_replaced(vault, backend):
    backend.entries[HEAD] = "1:1:2:{"
    assert "damaged" in (await vault.lookup(PAIR, "production")).remedy
    await vault.store(PAIR, "production", SHORT)
    assert (await vault.lookup(PAIR, "production")).credentials == SHORT


async def test_a_newer_entry_is_not_overwritten(vault, backend):
    backend.entries[HEAD] = "2:anything"
    assert "Upgrade" in (await vault.lookup(PAIR, "production")).remedy
    with pytest.raises(Failure, match="newer"):
        await vault.store(PAIR, "production", SHORT)
    assert backend.entries == {HEAD: "2:anything"}


async def test_variables_win_and_are_cleaned(vault, backend):
    await vault.store(PAIR, "production", SHORT)
    environ = {"STABYL_TUI_BINANCE_API_KEY": " 'mine'\r", "STABYL_TUI_BINANCE_API_SECRET": PEM.replace("\n", "\\n")}
    found = await Vault(environ, find_backend=lambda: backend).lookup(PAIR, "production")
    assert found == Lookup("found", Credentials("mine", PEM), "environment")


async def test_half_a_pair_names_the_missing_variable():
    with pytest.raises(UserError, match="STABYL_TUI_BINANCE_API_SECRET is not"):
        await Vault({"STABYL_TUI_BINANCE_API_KEY": "id"}).lookup(PAIR, "production")


async def test_the_keyring_is_not_asked_when_it_is_off_or_not_needed():
    asked = []
    assert (await Vault({}, False, find_backend=lambda: asked.append(1)).lookup(PAIR, "production")).state == "missing"
    found = await Vault({}, find_backend=lambda: asked.append(1)).lookup(KEYLESS, "mainnet")
    assert "STABYL_TUI_O2_ACCOUNT" in found.remedy
    assert asked == []


class PlaintextKeyring(MemoryKeyring):
    priority = 5


@pytest.mark.parametrize(
    "unsafe",
    [fail.Keyring(), null.Keyring(), PlaintextKeyring(), SimpleNamespace(backends=[PlaintextKeyring()], priority=10)],
)
async def test_an_unsafe_backend_counts_as_none(monkeypatch, unsafe):
    monkeypatch.setattr(keyring, "get_keyring", lambda: unsafe)
    found = await Vault({}).lookup(SINGLE, "production")
    assert (found.state, "STABYL_TUI_STABYL_API_KEY" in found.remedy) == ("missing", True)
    with pytest.raises(Failure, match="No secure OS keyring"):
        await Vault({}).store(PAIR, "production", SHORT)


async def test_lookups_made_together_raise_one_prompt(vault, backend):
    prompts, dismissed = [], threading.Event()

    def prompt(service, _user):
        prompts.append(service)
        dismissed.wait()
        raise KeyringLocked

    backend.get_password = prompt
    lookups = asyncio.gather(*(vault.lookup(PAIR, str(number)) for number in range(4)))
    await asyncio.sleep(0)
    dismissed.set()
    assert ([found.state for found in await lookups], len(prompts)) == (["locked"] * 4, 1)
    await vault.lookup(PAIR, "production")
    assert len(prompts) == 2


def test_a_hung_keyring_times_out_and_does_not_block_exit():
    script = """
import asyncio, threading
from tui.settings.schema import VenueSchema
from tui.settings.vault import Vault
vault = Vault({}, timeout=0.01, find_backend=threading.Event().wait)
print(asyncio.run(vault.lookup(VenueSchema("v", "V", {}, credentials={"api_key": "key"}), "main")).state)
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True, timeout=60).strip() == "timeout"
