"""The record key and the save key."""

import csv
import errno
from contextlib import asynccontextmanager
from decimal import Decimal

import pytest

from tests.recording.samples import BTC
from tests.recording.support import lines_of, played
from tests.support.rig import make_engine
from tests.support.ui import FakeFeeds, terminal
from tests.support.virtual_time import until
from tui.recording import writer
from tui.recording.recorder import Recorder
from tui.simulator.server import Simulator
from tui.ui import saving


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


async def told(ui, words):
    await until(lambda: any(words in notice.text for notice in ui.app.notices), every=0.005)
    await ui.settle()


def disk_full(*_):
    raise OSError(errno.ENOSPC, "No space left on device")


@asynccontextmanager
async def live_terminal(clock, record=None):
    async with Simulator(now=clock, venues=["binance"], symbols=["BTC/USDT"]) as sim:
        engine = make_engine(sim.environment(), clock)
        if record:
            Recorder(engine, record)
        async with terminal(BTC, feeds=engine, size=(100, 24)) as ui:
            await until(lambda: engine.hub.market(BTC).health.live and engine.hub.account("binance").health.live)
            yield ui


@pytest.mark.parametrize(("choice", "roles"), [([], {"market"}), (["down"], {"market", "account"})])
async def test_the_key_starts_and_stops_a_recording(clock, folder, choice, roles):
    async with live_terminal(clock) as ui:
        market = ui.feeds.hub.market(BTC)
        await ui.press("R", *choice, "enter")
        await until(lambda: market.link.connections == 2 and market.health.live)
        assert "● REC" in ui.lines()[-1]
        await ui.press("R")
        await told(ui, "stabyl-tui replay simulated-")
        assert "REC" not in ui.lines()[-1]
    (path,) = folder.iterdir()
    assert {line["role"] for line in lines_of(path)[1:-1]} == roles
    playback = played(path)
    assert (playback.hub.market(BTC).health.live, playback.reader.header.simulated) == (True, True)


async def test_quitting_finishes_the_file_in_the_state_that_was_on_screen(clock, folder):
    async with live_terminal(clock, folder / "a") as ui:
        await ui.settle()
        assert "● REC" in ui.lines()[-1]
    playback = played(folder / "a")
    assert (playback.hub.market(BTC).health.live, playback.reader.cursor.cut) == (True, "")


async def test_a_full_disk_is_told_and_the_terminal_goes_on(clock, folder, monkeypatch):
    monkeypatch.setattr(writer, "write_all", disk_full)
    async with live_terminal(clock, folder / "a") as ui:
        await told(ui, "no space left")
        assert ("REC FAILED" in ui.lines()[-1], ui.feeds.pipeline.taps) == (True, [])
        assert "● live" in ui.lines()[0]


async def test_the_table_on_screen_is_saved_exactly_and_never_overwritten(folder):
    async with terminal(BTC) as ui:
        await ui.press("3", "S", "S")
        trades = ui.desk.market.tape.trades
        await told(ui, "-2.csv")
    first, second = sorted(folder.iterdir(), key=lambda path: len(path.name))
    assert first.name.startswith("simulated-binance-btc-usdt-tape-")
    assert second.name == f"{first.stem}-2.csv"
    rows = list(csv.DictReader(first.read_text().splitlines()))
    assert sum(Decimal(row["quantity"]) for row in rows) == sum(trade.quantity for trade in trades)
    assert {row["simulated"] for row in rows} == {"true"}


async def test_no_file_is_left_when_nothing_can_be_saved(folder, monkeypatch):
    async with terminal(BTC, feeds=FakeFeeds(seeded=False)) as ui:
        await ui.press("3", "S")
        assert "No table on this screen" in ui.text()
    monkeypatch.setattr(saving, "write_all", disk_full)
    async with terminal(BTC) as ui:
        await ui.press("3", "S")
        await told(ui, "No space left")
    assert list(folder.iterdir()) == []
