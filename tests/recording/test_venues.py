"""Every venue, recorded against the simulator, replays to the state that the live run ended in."""

import asyncio
from contextlib import closing

import pytest

from tests.recording.samples import HEADER, save
from tests.recording.support import (
    MARKETS,
    fill_an_order,
    follow,
    lines_of,
    played,
    playing,
    public_state,
    recording,
    seek,
    whole_state,
)
from tests.support.rig import rig
from tests.support.virtual_time import until
from tui.recording import checkpoints
from tui.recording.player import Player
from tui.recording.recorder import Recorder
from tui.venues import VENUES

every_venue = pytest.mark.parametrize("venue", VENUES)


async def suffer(live, venue):
    faults = live.sim.faces[venue].faults
    for strike in (faults.drop, faults.repeat, faults.reorder, faults.corrupt):
        strike("book")
        await asyncio.sleep(0.7)
    fill_an_order(live, MARKETS[venue])
    await asyncio.sleep(0.5)
    faults.fail_rest(500, "{}")
    faults.disconnect(None)
    await asyncio.sleep(0.2)
    faults.clear()
    await follow(live, venue)
    faults.corrupt("account")
    fill_an_order(live, MARKETS[venue])
    await asyncio.sleep(2)


@every_venue
async def test_a_run_with_faults_replays_and_seeks_exactly(clock, tmp_path, venue, monkeypatch):
    monkeypatch.setattr(checkpoints, "SPACING", 40)
    async with recording(clock, path := tmp_path / "run.jsonl.gz", venue) as live:
        await follow(live, venue)
        await suffer(live, venue)
        ended_in, link = whole_state(live.hub), live.link(venue, "account")
        assert link.connections > 1
        assert link.malformed
    playback = played(path)
    assert whole_state(playback.hub) == ended_in
    assert (playback.reader.cursor.cut, playback.tally.bad_lines.count) == ("", 0)

    with Player(path) as player:
        player.set_paused(True)
        async with playing(player):
            await until(lambda: player.survey.done)
            survey = player.survey
            assert survey.outages
            assert MARKETS[venue] in dict(survey.fills).values()
            assert len(survey.checkpoints)
            for share in (0.9, 0.4):
                await seek(player, moment := survey.start + share * (survey.end - survey.start))
                assert whole_state(player.hub) == whole_state(played(path, moment).hub)


async def test_all_venues_at_once_and_no_secret_is_written(clock, tmp_path):
    async with recording(clock, path := tmp_path / "all.jsonl", *VENUES) as live:
        await follow(live, *VENUES)
        planted = {value for name, value in live.sim.environment().items() if "_API_" in name}
        for face in live.sim.faces.values():
            for call in face.requests:
                sent = {key.lower(): value for key, value in {**call.query, **call.headers}.items()}
                planted |= {
                    str(sent[key]).split()[-1] for key in ("signature", "token", "authorization") if key in sent
                }
                planted |= {part for part in call.path.split("/") if call.method == "SOCKET" and len(part) > 20}
        for face in live.sim.faces.values():
            face.faults.inject(
                f'{{"echo": "{" ".join(v for v in live.sim.environment().values() if "://" not in v)}"}}', None
            )
        await asyncio.sleep(0.5)
        ended_in = public_state(live.hub)
    text = path.read_text()
    assert len(planted) > 9
    assert '\\"echo\\"' in text
    assert [secret for secret in planted if secret in text] == []
    assert public_state(played(path).hub) == ended_in


async def test_accounts_are_left_out_unless_asked_for(clock, tmp_path):
    async with recording(clock, path := tmp_path / "markets.jsonl", *VENUES, accounts=False) as live:
        await follow(live, *VENUES)
        for key in MARKETS.values():
            fill_an_order(live, key)
        await asyncio.sleep(1)
        ended_in = public_state(live.hub)
        address = live.engine.settings.venues["o2"].options["account"]
        private = [live.hub.account(venue).orders[0].id for venue in ("stabyl", "toobit", "clearstreet")]
    header, *lines = lines_of(path)
    assert {line["role"] for line in lines[:-1]} == {"market"}
    assert address not in str(header)
    assert [id for id in private if id in path.read_text()] == []
    assert public_state(played(path).hub) == ended_in | {"accounts": {}}


@every_venue
async def test_a_recording_begun_midway_replays_alone(clock, tmp_path, venue):
    async with rig(clock, MARKETS[venue]) as live:
        await follow(live, venue)
        fill_an_order(live, MARKETS[venue])
        await asyncio.sleep(1)
        with closing(Recorder(live.engine, path := tmp_path / "late.jsonl", accounts=True)):
            await asyncio.sleep(0.5)
            await follow(live, venue)
            fill_an_order(live, MARKETS[venue])
            await asyncio.sleep(2)
            ended_in = public_state(live.hub)
    playback = played(path)
    replayed = public_state(playback.hub)
    assert playback.tally.undecoded.count == 0
    for key, market in ended_in["markets"].items():
        for part in ("status", "bids", "asks", "ticker"):
            assert replayed["markets"][key][part] == market[part]
    assert ended_in["accounts"][venue]["fills"]
    assert replayed["accounts"] == ended_in["accounts"]


@every_venue
async def test_bare_traffic_with_no_roles_is_sorted_into_markets_and_accounts(clock, tmp_path, venue):
    async with recording(clock, path := tmp_path / "run.jsonl", venue) as live:
        await follow(live, venue)
        fill_an_order(live, MARKETS[venue])
        await asyncio.sleep(1)
        ended_in = public_state(live.hub)
    header, *lines = lines_of(path)
    kept = [line for line in lines if line["kind"] in ("ws", "rest", "markets")]
    bare = [{key: value for key, value in line.items() if key != "role"} for line in kept]
    replayed = public_state(played(save(tmp_path / "bare", [HEADER | {"venues": header["venues"]}, *bare])).hub)
    assert replayed["accounts"][venue]["status"] == "live"
    assert replayed["accounts"][venue]["fills"][-1] == ended_in["accounts"][venue]["fills"][-1]
    for key, market in ended_in["markets"].items():
        assert [replayed["markets"][key][part] for part in ("status", "bids")] == ["live", market["bids"]]
