import asyncio

import pytest

from tests.support.rig import rig
from tests.support.virtual_time import until
from tui.cli import as_json
from tui.model.events import Source
from tui.model.status import Status
from tui.recording.playback import Playback
from tui.recording.recorder import Recorder
from tui.settings.vault import Vault

KEYED = ["stabyl", "binance", "toobit", "clearstreet"]


def use_keys(monkeypatch, variables):
    other = Vault(variables, False)
    monkeypatch.setattr(Vault, "lookup", lambda _, *args, look=Vault.lookup: look(other, *args))


@pytest.mark.parametrize("venue", KEYED)
@pytest.mark.parametrize("gone", [True, False])
async def test_another_key_or_none_drops_the_account_and_a_replay_agrees(clock, monkeypatch, tmp_path, venue, gone):
    source = Source(venue, "account")
    async with rig(clock, venue, running_market=False) as r:
        recorder = Recorder(r.engine, tmp_path / "keys.jsonl", accounts=True)
        store = await r.watch_account(venue)
        decoder = r.engine.pipeline.decoder(source)
        assert store.orders and store.fills
        changed = r.sim.environment() | {f"STABYL_TUI_{venue.upper()}_API_KEY": "sb_test_another0123456789"}
        use_keys(monkeypatch, {} if gone else changed)
        r.engine.reconnect(source)
        await asyncio.sleep(5)
        await until(lambda: store.health.status is Status.OFFLINE)
        assert (store.orders, store.fills, store.positions, store.balances, store.history_covers) == (
            [],
            [],
            [],
            [],
            "",
        )
        assert r.engine.pipeline.decoder(source) is not decoder
        recorder.close()
        playback = Playback(tmp_path / "keys.jsonl")
        playback.play_to(clock())
        playback.close()
        assert as_json.state(playback.hub, [], [venue], 1) == as_json.state(r.hub, [], [venue], 1)


@pytest.mark.parametrize("venue", KEYED)
async def test_a_key_that_comes_back_loads_its_whole_history_again(clock, monkeypatch, venue):
    async with rig(clock, venue, running_market=False) as r:
        store, source = await r.watch_account(venue), Source(venue, "account")
        fills, decoder = store.fills, r.engine.pipeline.decoder(source)
        r.engine.reconnect(source)
        await asyncio.sleep(5)
        assert r.engine.pipeline.decoder(source) is decoder
        use_keys(monkeypatch, {})
        r.engine.reconnect(source)
        await until(lambda: not store.fills)
        monkeypatch.undo()
        r.engine.reconnect(source)
        await until(lambda: store.health.live and store.fills == fills)
