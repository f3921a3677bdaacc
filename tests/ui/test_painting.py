"""The paint clock, and that what reaches the terminal is what the screen holds."""

import asyncio
import random
from decimal import Decimal as D

import pyte
import pytest
from textual._compositor import CompositorUpdate

from tests.support.ui import terminal
from tests.support.ui_data import BTC, ETH, NGN, NOW
from tests.support.virtual_time import until
from tui.model import events
from tui.model.market_data import Ticker, Trade
from tui.model.status import LIVE, Health, Status
from tui.ui.painter import Painter
from tui.ui.widgets.header import Header
from tui.ui.widgets.watchlist import WatchlistPane


async def test_frames_come_at_once_then_at_the_cap_and_stop_when_nothing_changes(clock):
    loop, frames = asyncio.get_running_loop(), []
    painter = Painter(lambda: frames.append(loop.time()), 20, clock)
    painter.start()
    await asyncio.sleep(10.3)
    assert 10 <= len(frames) <= 12
    frames.clear()
    began = loop.time()
    for _ in range(2000):
        painter.wake()
        await asyncio.sleep(0.001)
    painter.stop()
    assert frames[0] == pytest.approx(began, abs=0.001)
    assert 39 <= len(frames) <= 43


async def test_a_lone_frame_does_not_delay_the_next_and_keys_run_up_no_debt(clock):
    loop, frames = asyncio.get_running_loop(), []
    painter = Painter(lambda: frames.append(loop.time()), 20, clock)
    painter.start()

    async def delay_of(request):
        began = loop.time()
        frames.clear()
        request()
        await until(lambda: frames, every=0.001)
        return frames[0] - began

    await asyncio.sleep(0.3)
    assert [await delay_of(painter.wake) < 0.001 for _ in range(3)] == [True, True, False]
    for _ in range(20):
        assert await delay_of(painter.hurry) < 0.001
    assert 0 < await delay_of(painter.wake) <= 0.051
    painter.stop()


def attach_terminal(ui, size):
    """Feeds an emulator with both kinds of output: Textual's own, and the changed cells."""
    screen = pyte.Screen(*size)
    screen.reset_mode(pyte.modes.DECAWM)
    screen.set_mode(pyte.modes.LNM)
    stream, app = pyte.Stream(screen), ui.app

    def display(_, update):
        if isinstance(update, CompositorUpdate) and app.may_write:
            stream.feed(update.render_segments(app.console))

    app.write_cells, app._display = stream.feed, display
    app.screen.refresh()
    return screen


async def test_the_terminal_always_equals_the_screen():
    chance, size = random.Random(5), (120, 32)
    keys = iter(["w", "/", "b", "escape", "2", "1", "space", "space", "w", "?", "escape", "tab", "escape"])
    async with terminal(BTC, size=size) as ui:
        screen = attach_terminal(ui, size)
        for step in range(26):
            price = D("91493.10") - chance.randrange(900) * D("0.01")
            ui.feeds.time += 0.7
            await ui.send(
                events.BookDelta(BTC, [(str(price), str(chance.randrange(40)))], []),
                events.TradesUpdate(BTC, [Trade(f"n{step}", ui.feeds.time, price, D(1), "sell")]),
                events.TickerUpdate(ETH, Ticker(ui.feeds.time, D(chance.randrange(4000)), D(3000))),
            )
            if step % 2:
                await ui.press(next(keys))
            assert [line.rstrip() for line in screen.display] == ui.lines()


async def test_only_visible_panes_that_changed_are_drawn(monkeypatch):
    drawn, written = [], []
    rows = WatchlistPane.rows
    monkeypatch.setattr(WatchlistPane, "rows", lambda pane, *size: drawn.append(size) or rows(pane, *size))
    async with terminal(NGN) as ui:
        ui.app.write_cells = written.append
        drawn.clear()
        await ui.settle()
        assert not any(written)
        await ui.send(events.BookDelta(NGN, [("1649.50", "5")], []))
        await ui.advance(1)
        assert not drawn
        await ui.press("2")
        drawn.clear()
        await ui.send(events.TickerUpdate(ETH, Ticker(NOW, D("4000.25"))))
        assert not drawn
        await ui.press("1")
        assert "4,000.25" in ui.text("#watchlist")


async def test_a_lost_link_dims_the_data_and_shows_its_cause_and_countdown():
    async with terminal(BTC) as ui:
        look = ui.desk.look
        await ui.send(
            events.LinkChanged(Health(Status.STALE, "the link went silent", retry_at=NOW + 8)), venue="binance"
        )
        await ui.advance(3)
        assert "live" not in "\n".join(ui.lines()[:-1]).replace(ui.text("#account"), "")
        assert "○ stale" in ui.text(Header) and "binance ○ stale" in ui.lines()[-1]
        assert "The link went silent. Retry in 5s." in ui.text("#ladder")
        assert ui.style_of("3,120.44") == look.dimmed.style() != look.style()
        assert ui.style_of("1,649.50") == look.style()
        await ui.send(events.LinkChanged(LIVE), venue="binance")
        assert "stale" not in ui.text() and "silent" not in ui.text()


async def test_a_frozen_view_holds_still_on_every_screen_and_never_reads_live():
    async with terminal(BTC) as ui:
        await ui.press("space")
        before = ui.text()
        ui.feeds.time += 30
        await ui.send(events.TradesUpdate(BTC, [Trade("new", NOW + 30, D("95555.55"), D(1), "buy")]))
        assert ui.text() == before
        for key in "2345671":
            await ui.press(key)
            text = ui.text()
            assert "FROZEN" in text and "SIMULATED" in text
            assert "live" not in text and "95,555.55" not in text
        await ui.press("space")
        assert "95,555.55" in ui.text(Header) and "● live" in ui.text(Header)
