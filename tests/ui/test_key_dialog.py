import json
import logging
import threading
from contextlib import suppress

import pytest
from keyring.errors import KeyringLocked
from textual.events import Paste
from textual.worker import WorkerCancelled

from tests.settings.samples import PEM, SECRET, MemoryKeyring
from tests.support.ui import terminal
from tests.support.ui_data import AAPL, BTC, NGN
from tui.model.events import LinkChanged, Source
from tui.model.status import Health, Status
from tui.settings.schema import Credentials
from tui.settings.vault import Vault
from tui.venues import SCHEMAS

KEY = "publicHALF"


@pytest.fixture
def backend():
    return MemoryKeyring()


@pytest.fixture
def vault(backend):
    return Vault({}, find_backend=lambda: backend)


def real(market, vault):
    return terminal(market, size=(80, 24), simulated=False, vault=vault)


async def paste(ui, text):
    ui.app.post_message(Paste(text))
    await ui.settle()


async def said(ui):
    """The dialog's words, once the keyring has answered."""
    while busy := [worker for worker in ui.app.workers if worker.name != "feeds" and not worker.is_finished]:
        with suppress(WorkerCancelled):
            await busy[0].wait()
    await ui.settle()
    return " ".join(ui.text().replace("│", " ").split())


async def saved(vault, venue):
    return (await vault.lookup(SCHEMAS[venue], next(iter(SCHEMAS[venue].environments)))).credentials


async def test_a_pasted_pem_is_saved_whole_and_never_shown(vault, caplog):
    caplog.set_level(logging.DEBUG)
    async with real(BTC, vault) as ui:
        await ui.press("K")
        assert "No key is saved." in await said(ui)
        await ui.press(*KEY, "x", "backspace", "enter")
        await paste(ui, PEM.replace("\n", "\r"))
        seen = await said(ui)
        ui.assert_snapshot("key_dialog", "#box")
        await ui.press("enter")
        seen += await said(ui)
        assert "Saved the Binance key" in seen
        assert "A key is saved in the OS keyring" in seen
        found = await saved(vault, "binance")
        assert (found.api_key, found.api_secret.strip()) == (KEY, PEM.strip())
        assert ui.feeds.reconnected == [Source("binance", "market"), Source("binance", "account")]
        seen += caplog.text + repr(ui.app.notices)
        assert KEY not in seen
        assert PEM.splitlines()[1][-12:] not in seen


async def test_a_terminal_that_sends_a_paste_as_keys_loses_no_line(vault):
    async with real(BTC, vault) as ui:
        await ui.press("K", "k", "enter")
        for line in PEM.splitlines():
            await paste(ui, line)
            await ui.press("enter")
        await said(ui)
        assert (await saved(vault, "binance")).api_secret.strip() == PEM.strip()


async def test_a_key_file_and_a_secret_put_where_its_path_belongs(vault, tmp_path):
    path = tmp_path / "my key.json"
    path.write_text(json.dumps({"client_id": KEY, "client_secret": SECRET}))
    async with real(AAPL, vault) as ui:
        await ui.press("K", "up")
        await paste(ui, SECRET)
        await ui.press("enter")
        assert "There is no file at that path" in (seen := await said(ui))
        assert SECRET not in seen
        await ui.press("ctrl+u")
        await paste(ui, f"'{path}' ")
        assert "my key.json" in ui.text()
        await ui.press("enter")
        await said(ui)
        assert await saved(vault, "clearstreet") == Credentials(KEY, SECRET)


async def test_removing_asks_twice(vault):
    await vault.store(SCHEMAS["stabyl"], "production", Credentials(KEY))
    async with real(NGN, vault) as ui:
        await ui.press("K", "ctrl+r", "down", "ctrl+r")
        assert "Press ctrl+r again" in await said(ui)
        assert await saved(vault, "stabyl")
        await ui.press("ctrl+r")
        assert "Removed the Stabyl key" in await said(ui)
        assert (await saved(vault, "stabyl"), len(ui.feeds.reconnected)) == (None, 2)


@pytest.mark.parametrize(("fault", "remedy"), [(KeyringLocked, "Unlock it and try"), (OSError, "GNOME Keyring")])
async def test_a_keyring_failure_gives_its_remedy_and_keeps_what_was_typed(vault, backend, fault, remedy):
    def fail(service, username, password):
        raise fault(password)

    backend.set_password = fail
    async with real(NGN, vault) as ui:
        await ui.press("K")
        await paste(ui, SECRET)
        await ui.press("enter")
        assert remedy in (seen := await said(ui))
        assert SECRET not in seen
        assert ui.feeds.reconnected == []
        del backend.set_password
        await ui.press("enter")
        assert "Saved the Stabyl key" in await said(ui)


async def test_a_slow_save_shows_progress_and_outlives_the_dialog(vault, backend):
    unlocked, write = threading.Event(), backend.set_password
    backend.set_password = lambda *entry: (unlocked.wait(), write(*entry))
    async with real(NGN, vault) as ui:
        await ui.press("K", "k", "enter")
        assert "Saving in the OS keyring" in ui.text()
        await ui.press("escape")
        unlocked.set()
        assert "Saved the Stabyl key" in await said(ui)


async def test_variables_other_venues_and_a_venue_without_keys(backend):
    vault = Vault({"STABYL_TUI_STABYL_API_KEY": SECRET}, find_backend=lambda: backend)
    async with real(NGN, vault) as ui:
        await ui.press("K", "k")
        assert "comes from STABYL_TUI_STABYL_API_KEY" in await said(ui)
        for size in ((1, 1), (12, 5), (80, 24)):
            await ui.resize(*size)
        await ui.press("right")
        assert "•" not in ui.text()
        await ui.press("right", "right", "k", "enter")
        assert "set account under [venues.o2]" in await said(ui)
        assert backend.entries == {}


async def test_a_key_behind_a_locked_keyring_is_used_once_it_is_unlocked(vault):
    await vault.store(SCHEMAS["binance"], "production", Credentials(KEY, SECRET))
    async with real(BTC, vault) as ui:
        locked = Health(Status.OFFLINE, "The OS keyring is locked", "Unlock it and try again.")
        await ui.send(LinkChanged(locked, configured=False), venue="binance", role="account")
        await ui.press("5")
        assert "The OS keyring is locked." in ui.text()
        await ui.press("K")
        await said(ui)
        assert Source("binance", "account") in ui.feeds.reconnected


async def test_the_demo_touches_no_key(vault, backend):
    async with terminal(NGN, vault=vault) as ui:
        await ui.press("K", "k", "enter")
        assert "no real key is read, saved or" in await said(ui)
        assert (backend.entries, ui.feeds.reconnected) == ({}, [])
