import re
from contextlib import asynccontextmanager
from decimal import Decimal
from pathlib import Path

from tests.recording.samples import BTC, START, as_bytes, capture, event, market_list, save, snapshot
from tests.support.ui import terminal
from tests.support.virtual_time import until
from tui.recording.player import Player
from tui.settings.state import State
from tui.ui.ladder.pane import LadderPane
from tui.ui.screens.table import SCREENS
from tui.ui.widgets.timeline import Timeline

KEPT = Path(__file__).parent.parent / "recording" / "data" / "version-1.jsonl.gz"


@asynccontextmanager
async def replay(path, size=(100, 30)):
    """Paused at the start, so that only keys move the clock."""
    with Player(path) as player:
        player.set_paused(True)
        state = State.open(None)
        state.is_new = False
        async with terminal(feeds=player, state=state, size=size, simulated=player.simulated) as ui:
            await until(lambda: player.survey.done, every=0.005)
            await ui.settle()
            yield ui, player


def best_bid_size(ui):
    line = next(line for line in ui.lines(LadderPane) if " 99.99" in line)
    return Decimal(re.findall(r"\d[\d.]*", line.replace(" 99.99", ""))[0])


async def press(ui, *keys):
    for key in keys:
        await ui.press(key)
        await until(lambda: ui.feeds.target is None, every=0.005)
    await ui.settle()


async def test_the_keys_move_the_clock_and_the_book_follows(tmp_path):
    async with replay(save(tmp_path / "a", capture(100))) as (ui, player):
        assert (ui.desk.key, ui.desk.watchlist) == (BTC, [BTC])
        await press(ui, "2")
        for keys, second in (("}}}", 30), ("{", 20), ("..", 22), (",", 21), ([*"J22:14:17", "enter"], 57)):
            await press(ui, *keys)
            assert player.now() == START + second
            assert best_bid_size(ui) == second
        assert "■ paused" in ui.lines()[0]
        assert "live" not in ui.text()
        await press(ui, ">", ">", "<")
        assert ui.text(Timeline).startswith(" REPLAY  ■ paused  2x")
        await press(ui, "p")
        assert ("▶ playing" in ui.text(Timeline), "● live" in ui.lines()[0]) == (True, True)


async def test_a_time_outside_the_recording_and_a_missing_fill_are_explained(tmp_path):
    async with replay(save(tmp_path / "a", capture())) as (ui, player):
        await press(ui, *"J9:00", "enter")
        assert "outside the recording" in ui.text()
        await press(ui, "escape", "n")
        assert ("holds no fill" in ui.text(), player.now()) == (True, START)


async def test_the_timeline_shows_an_outage_and_a_click_seeks_into_it(tmp_path):
    outage = [event(40, "close"), event(60, "link", state="live"), snapshot(100, 50)]
    async with replay(save(tmp_path / "a", capture(30) + outage), (80, 24)) as (ui, player):
        assert ui.lines()[-2] == " REPLAY  ■ paused  1x    2023-11-14 22:13:20 ●─────────×××××────────── 22:15:00"
        await ui.pilot.click(offset=(57, 22))
        await until(lambda: player.target is None, every=0.005)
        await ui.settle()
        assert player.now() == START + 50
        assert "stale" in ui.lines()[0]


async def test_a_cut_and_a_bad_line_are_told(tmp_path):
    (path := tmp_path / "a").write_bytes(as_bytes([*capture(5), b"{", *capture(9)[7:]])[:-30])
    async with replay(path) as (ui, player):
        assert "line 8: it is not JSON" in ui.text()
        await press(ui, "}")
        assert ("■ cut off" in ui.text(Timeline), "cut off in line 12" in ui.text()) == (True, True)
        await press(ui, "p")
        assert not player.paused


async def test_a_market_that_was_not_being_followed_says_so(tmp_path):
    dropped = [event(15, "watching", markets=[]), event(30, "open")]
    async with replay(save(tmp_path / "a", capture() + dropped)) as (ui, _):
        await press(ui, "2", "}", "}")
        assert "not in the recording" in ui.text()
        await press(ui, "{")
        assert "not in the recording" not in ui.text()
        assert best_bid_size(ui) == 10


async def test_a_market_that_is_still_to_come_says_when(tmp_path):
    async with replay(save(tmp_path / "a", [market_list(), snapshot(5, 1)])) as (ui, _):
        await press(ui, "2")
        assert "enters the recording at 22:13:25" in ui.text()


async def test_the_next_fill_is_shown_and_every_screen_is_marked():
    async with replay(KEPT, (80, 24)) as (ui, player):
        moment, _ = player.survey.fills[0]
        await press(ui, "n")
        assert (player.now(), player.paused, ui.desk.key) == (moment, True, player.survey.fills[0][1])
        assert player.hub.account(ui.desk.key.partition(":")[0]).fills[-1].time >= player.survey.start
        for screen in SCREENS:
            await press(ui, screen.key)
            assert ui.lines()[-2].startswith(" REPLAY")
        for size in ((50, 10), (9, 4)):
            await ui.resize(*size)
            assert ui.lines()[-2].startswith(" REPLAY")
