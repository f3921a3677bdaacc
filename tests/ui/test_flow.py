import random
import re
from decimal import Decimal as D

import pytest

from tests.support.ui import FakeFeeds, terminal
from tests.support.ui_data import AAPL, BTC, NGN, NOW, PEPE, book
from tui.model import events
from tui.model.market_data import Trade
from tui.model.status import LIVE, Health, Status
from tui.ui.charts.flow import FlowPane
from tui.ui.look import Depth

SMALL_BOOK = events.BookSnapshot(BTC, [("100.00", "1"), ("99.98", "40")], [("100.02", "1")], limit=2)


def flow(ui):
    return ui.text(FlowPane)


def words(ui):
    return " ".join(flow(ui).split())


def trade(time, price, quantity, side):
    return Trade(f"{time} {price} {side}", time, D(price), D(quantity), side)


async def run_for(ui, seconds, key=BTC, churn=False):
    chance = random.Random(seconds)
    for _ in range(seconds):
        ui.feeds.time += 1
        ui.feeds.send(events.LinkMeasured(None, None, 0, 0, 0, None), key.partition(":")[0])
        if churn:
            price, size = chance.choice(book(key).asks[:20])
            ui.feeds.send(events.BookDelta(key, [], [(price, str(D(size) * chance.randint(1, 9)))]))
    await ui.settle()


@pytest.mark.parametrize(("market", "size"), [(NGN, (80, 24)), (BTC, (160, 48))])
async def test_snapshots(market, size):
    async with terminal(market, size=size, depth=Depth.NO_COLOUR) as ui:
        await ui.press("6")
        await run_for(ui, 30, market, churn=True)
        ui.assert_snapshot(f"flow_heatmap_{size[0]}x{size[1]}", FlowPane)
        await ui.press("F")
        ui.assert_snapshot(f"flow_footprint_{size[0]}x{size[1]}", FlowPane)


async def test_backfilled_trades_fill_the_screen_at_once():
    async with terminal(BTC, size=(80, 24)) as ui:
        await ui.press("6")
        assert "builds from when the market was opened" in words(ui) and "▴" in flow(ui)
        assert re.search("Cumulative volume delta since 14 Jan 10:27:00.*[⠁-⣿]", words(ui))


async def test_a_wall_the_edge_of_the_book_and_an_outage():
    async with terminal(BTC, size=(80, 24), feeds=FakeFeeds(seeded=False), depth=Depth.NO_COLOUR) as ui:
        await ui.press("6")
        await ui.send(SMALL_BOOK)
        await run_for(ui, 10)
        await ui.send(events.Disconnected(), events.LinkChanged(Health(Status.STALE, "lost")), venue="binance")
        await ui.advance(5)
        assert "stale" in flow(ui) and "█" * 10 + "╱" * 6 in flow(ui)
        await ui.send(events.LinkChanged(LIVE), SMALL_BOOK, venue="binance")
        await run_for(ui, 3)
        lines = ui.lines(FlowPane)
        wall = next(y for y, line in enumerate(lines) if "█" * 10 + "╱" * 5 + "█" * 4 in line)
        assert "·" * 10 + "╱" * 5 + "·" * 4 in lines[wall + 1] and "·" not in lines[1]


async def test_the_footprint_and_its_table_and_a_hole_in_the_trades():
    async with terminal(BTC, size=(100, 24), feeds=FakeFeeds(seeded=False)) as ui:
        await ui.press("6", "F")
        assert "No trades yet" in flow(ui)
        start = NOW // 15 * 15
        early = [trade(start - 60, "100.00", 1, "buy"), trade(start - 45, "100.00", 2, "buy")]
        await ui.send(events.TradesUpdate(BTC, early, history=True))
        assert "╱" not in flow(ui) and not re.search(r"\d\*", flow(ui))
        await ui.send(events.StreamStopped(BTC, "trades", "lost"), events.StreamStopped(BTC, "trades", ""))
        late = [trade(start + 1, "100.01", "0.5", "sell"), trade(start + 2, "100.01", "0.25", "buy")]
        await ui.send(events.TradesUpdate(BTC, [*late, trade(start + 3, "100.00", "0.1", "sell")]))
        await ui.advance(1)
        assert re.search(r"0.5 × 0.25 ◂ +100.01", flow(ui)) and "╱" in flow(ui)
        assert "+1.00 +2.00 -0.35 delta 1.00 2.00 0.85 volume +1.00 +3.00 +2.65 CVD" in words(ui)
        assert "10:30:00 10:30:15* 10:30:30* 10:30:45* 10:31:00*" in words(ui)
        _, rows = ui.app.screen.query_one(FlowPane).table()
        assert rows[-1] == ["2026-01-14T10:31:00Z", D("100.01"), D("0.5"), D("0.25"), 0]
        await ui.press("F")
        assert "some trades missing" in flow(ui)


async def test_the_keys():
    async with terminal(BTC, size=(100, 24)) as ui:
        await ui.press("6")
        await run_for(ui, 5)
        usual = flow(ui)
        assert "1s by 2.00" in usual
        for keys, title in [("- -", "1s by 10.00"), ("+", "1s by 4.00"), ("i i I", "2s by 4.00"), ("left", "past")]:
            await ui.press(*keys.split())
            assert title in flow(ui)
        await ui.press("pageup", "right", "pagedown", "pagedown", "I")
        assert "past" not in flow(ui)
        y = ui.find("91,520.00")[1]
        await ui.press("up", "k", "down")
        assert ui.find("91,520.00")[1] == y + 2
        await ui.press("c")
        assert flow(ui) == usual


async def test_trades_line_up_with_the_book_when_the_clock_is_slow():
    async with terminal(BTC, size=(80, 24), feeds=FakeFeeds(seeded=False), depth=Depth.NO_COLOUR) as ui:
        await ui.press("6")
        await ui.send(SMALL_BOOK)
        await run_for(ui, 10)
        await ui.send(events.TradesUpdate(BTC, [trade(NOW + 40.4, "100.02", 1, "buy")]))
        await run_for(ui, 1)
        wall = next(line for line in ui.lines(FlowPane)[1:] if "█" * 11 in line)
        assert ui.find("▴")[0] == wall.rindex("█") - 1


async def test_a_venue_without_market_data_says_so():
    async with terminal(AAPL, size=(80, 24)) as ui:
        await ui.press("6", "left", "i", "+", "up", "F")
        assert "Clear Street has no market data" in words(ui)


@pytest.mark.parametrize("look", [{}, {"ascii_only": True}, {"depth": Depth.ANSI}])
async def test_any_size_and_any_book_is_survived(look):
    async with terminal(PEPE, size=(80, 24), **look) as ui:
        await ui.press("6")
        for bids, asks in [([], []), ([("0.00000001", "9" * 39)], []), ([], [("9" * 39, "0.00000001")])]:
            await run_for(ui, 2)
            await ui.send(events.BookSnapshot(PEPE, bids, asks))
        await run_for(ui, 2)
        assert flow(ui).isascii() == ("ascii_only" in look)
        pane = ui.app.screen.query_one(FlowPane)
        for width in (1, 2, 7, 20, 81):
            for height in (1, 2, 5, 10, 12, 30):
                for press in (pane.do_toggle_footprint, pane.do_zoom_in, pane.do_toggle_footprint, pane.do_down):
                    press()
                    assert len(pane.rows(width, height)) == height
