import asyncio
import errno
import gzip
import math
from datetime import UTC, timedelta, timezone

import pytest

from tests.recording.samples import BTC, START, as_bytes, capture, diff, event, save, snapshot, trade
from tests.recording.support import played, playing, seek, whole_state
from tests.support.virtual_time import until
from tui.model.errors import UserError
from tui.model.market import everything
from tui.model.status import Status
from tui.recording import checkpoints, lines
from tui.recording.moments import parse_moment
from tui.recording.player import Player

OUTAGE = [
    event(11, "close"),
    event(11, "link", state="stale", cause="the connection was cut", retry_at=START + 15),
    event(15, "link", state="live"),
    snapshot(16, 50),
    diff(20, 51),
]


def sequence(player):
    return player.hub.market(BTC).book.sequence


@pytest.mark.parametrize("speed", [0.25, 1, 100])
async def test_it_plays_on_the_recordings_clock(clock, tmp_path, speed):
    with Player(save(tmp_path / "a", capture(200)), speed) as player:
        async with playing(player):
            await asyncio.sleep(20.5 / speed)
            assert player.now() - START == pytest.approx(20.5, abs=1)
            assert sequence(player) == int(player.now() - START)


async def test_pause_step_and_the_end(clock, tmp_path):
    with Player(save(tmp_path / "a", capture())) as player:
        async with playing(player):
            await asyncio.sleep(2.5)
            player.set_paused(True)
            paused_at = player.now()
            await asyncio.sleep(60)
            assert (player.now(), sequence(player)) == (paused_at, 2)
            player.watch({BTC: everything()})
            player.step()
            assert (player.now(), sequence(player), player.paused) == (START + 3, 3, True)
            player.set_paused(False)
            await asyncio.sleep(1.5)
            assert sequence(player) == 4
            await asyncio.sleep(60)
            assert (player.ended, player.cut, player.now(), sequence(player)) == (True, "", START + 10, 10)


def test_speeds_step_from_any_value_and_stop_at_their_ends(tmp_path):
    with Player(save(tmp_path / "a", capture()), 3) as player:
        seen = []
        for faster in [False] * 5 + [True] * 9:
            player.change_speed(faster)
            seen.append(player.speed)
    assert seen == [2, 1, 0.5, 0.25, 0.25, 0.5, 1, 2, 5, 10, 25, 50, 100, 100]


async def test_an_outage_replays_as_an_outage(clock, tmp_path):
    with Player(save(tmp_path / "a", capture() + OUTAGE)) as player:
        async with playing(player):
            for second, status in ((10, Status.LIVE), (12, Status.STALE), (15, Status.SYNCING), (16, Status.LIVE)):
                await until(lambda second=second: player.now() >= START + second)
                assert player.hub.market(BTC).health.status is status
        assert player.survey.outages == [(START + 11, START + 15)]


@pytest.fixture
def busy(monkeypatch):
    """Enough checkpoints, and small enough chunks, that a seek starts from within the file."""
    monkeypatch.setattr(checkpoints, "SPACING", 10)
    monkeypatch.setattr(checkpoints, "MOST_CHECKPOINTS", 8)
    monkeypatch.setattr(lines, "_CHUNK", 1000)
    trades = [trade(n + 0.5, n) for n in range(150)]
    return as_bytes(sorted(capture(150) + trades, key=lambda line: line["t"]))


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
async def test_seeking_to_a_time_equals_playing_to_it(clock, tmp_path, busy, pack):
    (path := tmp_path / "a").write_bytes(pack(busy))
    with Player(path) as player:
        player.set_paused(True)
        async with playing(player):
            for second in (80, 149.5, 0, 33.25, 33.25, 120, 7, 150):
                await seek(player, START + second)
                assert player.now() == START + second
                assert whole_state(player.hub) == whole_state(played(path, START + second).hub)
            assert 4 <= len(player.survey.checkpoints) <= 8
            await seek(player, START + 100)
            player.set_paused(False)
            await until(lambda: player.ended, every=1)
            assert whole_state(player.hub) == whole_state(played(path).hub)


async def test_a_seek_is_silent_stays_inside_and_adds_up(clock, tmp_path):
    with Player(save(tmp_path / "a", capture(100))) as player:
        heard = []
        player.hub.observe(lambda _source, event: heard.append(event))
        player.set_paused(True)
        async with playing(player):
            await seek(player, math.inf)
            assert (player.now(), player.ended) == (START + 100, True)
            for _ in range(3):
                player.skip(-10)
            await until(lambda: player.target is None)
            assert (player.now(), sequence(player), player.ended) == (START + 70, 70, False)
            await seek(player, 0)
            assert (player.now(), heard) == (START, [])
            player.step()
            assert len(heard) == 1


async def test_seeking_works_with_no_room_for_checkpoints(clock, tmp_path, busy, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(checkpoints, "write_all", full)
    (path := tmp_path / "a").write_bytes(busy)
    with Player(path) as player:
        player.set_paused(True)
        async with playing(player):
            await seek(player, START + 99)
        assert (sequence(player), len(player.survey.checkpoints)) == (99, 0)


# The recording runs from 22:13:20 UTC to 01:00:00 the next day.
@pytest.mark.parametrize(
    ("text", "second"),
    [
        ("22:13:20", 0),
        ("22:15", 100),
        ("22:15:00.5", 100.5),
        ("0:00", 6400),
        ("2023-11-15 00:00", 6400),
        ("2023-11-15T01:00:00+01:00", 6400),
        ("-30", 470),
        ("+2m", 620),
        ("+0.5H", 2300),
        ("25%", 2500),
    ],
)
def test_a_typed_time_is_found_in_the_recording(text, second):
    assert parse_moment(text, START + 500, START, START + 10_000, UTC) == START + second


def test_a_typed_time_is_in_the_screens_zone():
    assert parse_moment("23:15", START, START, None, timezone(timedelta(hours=1))) == START + 100


@pytest.mark.parametrize(
    ("text", "words"),
    [("", "not a time"), ("9:", "not a time"), ("25:00", "not a time"), ("12:00", "runs from 2023-11-14 22:13:20")],
)
def test_a_time_that_cannot_be_reached_is_explained(text, words):
    with pytest.raises(UserError, match=words):
        parse_moment(text, START, START, START + 10_000, UTC)
