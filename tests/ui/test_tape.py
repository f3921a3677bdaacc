from decimal import Decimal as D

import pytest

from tests.support.ui import FakeFeeds, terminal
from tests.support.ui_data import AAPL, BTC, NGN, NOW, PEPE, PERPETUAL
from tui.model import events as e
from tui.model.account import Fill
from tui.model.market_data import Trade
from tui.model.status import LIVE
from tui.ui.look import Depth


def quiet_terminal(size=(100, 24), **more):
    return terminal(NGN, size=size, feeds=FakeFeeds(seeded=False), **more)


def trades(*specs, history=False):
    """Each is a number (its id, and seconds since 10:30:00), a side, a price and a size."""
    made = [Trade(f"{n}:{price}", NOW - 67 + n, D(price), D(size), side) for n, side, price, size in specs]
    return e.TradesUpdate(NGN, made, history)


def run_of(numbers, history=False):
    return trades(*((n, "buy", 1000 + n, 1) for n in numbers), history=history)


def body(ui):
    return [" ".join(line.strip("█▏▎▍▌▋▊▉").split()) for line in ui.lines("#tape")[2:-1] if line]


@pytest.mark.parametrize(("key", "size"), [(NGN, (80, 24)), (BTC, (160, 48)), (PEPE, (240, 70))])
async def test_the_screen(key, size):
    async with terminal(key, size=size) as ui:
        await ui.press("3")
        ui.assert_snapshot(f"tape_{size[0]}x{size[1]}", "Horizontal")


async def test_sweeps_merge_and_part_and_the_pressure_is_by_volume():
    async with quiet_terminal() as ui:
        await ui.press("3")
        assert "No trades yet" in ui.text()
        await ui.send(trades((1, "buy", 1600, 9), (20, "sell", 1649, 1), (30, "buy", 1650, 1), (30, "buy", 1651, 2)))
        assert body(ui)[:2] == [
            "10:30:30.000 ▲ buy 1,651.00 3.00 4,952.00 ×2 from 1,650.00",
            "10:30:20.000 ▼ sell 1,649.00 1.00 1,649.00",
        ]
        assert ui.lines("#tape")[-1].split()[:3] == ["1m", "buy", "75%"]
        await ui.press("M")
        assert (len(body(ui)), "every trade" in ui.text()) == (4, True)
        await ui.advance(60)
        assert ui.lines("#tape")[-1] == " 1m no trades"


async def test_the_minimum_shows_in_the_title_and_belongs_to_the_pair():
    async with quiet_terminal() as ui:
        await ui.send(trades((1, "buy", 1000, 9), (2, "buy", 1000, 1)))
        await ui.press("3", "m", "5", "k", "n", "g", "n", "enter")
        assert ("≥ 5,000 NGN" in ui.lines("#tape")[0], len(body(ui))) == (True, 1)
        await ui.press("m", "ctrl+e", "ctrl+u", "1", "0", "enter")
        assert "No recent trade reaches 10 USD. Press m" in ui.text()
        ui.desk.show(BTC)
        await ui.settle()
        assert "≥" not in ui.text()


async def test_large_trades_and_own_fills_are_marked_without_colour():
    async with quiet_terminal(depth=Depth.NO_COLOUR) as ui:
        await ui.press("3")
        await ui.send(run_of(range(30)), trades((31, "sell", 999, 50)))
        await ui.send(e.FillsUpdate([Fill("f", "o", NGN, NOW - 67 + 28, "sell", D(1028), D(1))]), venue="stabyl")
        assert [line.split()[3] for line in body(ui) if "•" in line] == ["999.00"]
        assert [line.split()[3] for line in body(ui) if line.startswith("◆")] == ["1,028.00"]


async def test_an_outage_shows_as_a_gap_until_history_fills_it():
    async with quiet_terminal() as ui:
        await ui.press("3")
        await ui.send(run_of([1, 2]), e.Disconnected(), e.LinkChanged(LIVE), run_of([9]), venue="stabyl")
        assert ["trades may be missing" in line for line in body(ui)] == [False, True, False, False]
        assert ui.lines("#tape")[-1].startswith(" <1m")
        await ui.send(run_of(range(2, 10), history=True))
        assert (len(body(ui)), "missing" in ui.text()) == (9, False)


async def test_a_dead_trade_stream_is_not_live_though_the_book_is():
    async with terminal(BTC) as ui:
        await ui.send(e.StreamStopped(BTC, "trades", "trades have stopped"))
        assert ("stale" in ui.lines("#tape")[0], "live" in ui.lines("#ladder")[0]) == (True, True)


async def test_scrolling_back_holds_still_while_trades_arrive():
    async with quiet_terminal() as ui:
        await ui.send(run_of(range(10, 50)))
        await ui.press("3", "j", "down", "down", "k")
        held = body(ui)
        assert "1,047.00" in held[0]
        await ui.send(run_of(range(50, 55)), run_of(range(10), history=True))
        assert (body(ui), "↑ 7 newer, c returns" in ui.text()) == (held, True)
        await ui.press(*["pagedown"] * 3)
        assert "1,000.00" in body(ui)[-1]
        await ui.press("pageup", "c")
        assert "1,054.00" in body(ui)[0]


async def test_without_market_data_it_shows_the_users_fills_and_dates_old_ones():
    async with terminal(AAPL, size=(80, 24)) as ui:
        await ui.press("3")
        await ui.send(e.LinkChanged(LIVE), venue="clearstreet", role="account")
        assert "Clear Street has no market data. You have no fills in AAPL." in ui.text()
        fills = [Fill(str(ago), "o", AAPL, NOW - ago, "buy", D("228.25"), D(100)) for ago in (7, 86_400)]
        await ui.send(e.FillsUpdate(fills), venue="clearstreet")
        assert "Clear Street has no market data. Your fills:" in ui.text()
        assert [line[:26] for line in body(ui)[1:]] == ["◆10:31:00.000 ▲ buy 228.25", "◆13 Jan 10:31 ▲ buy 228.25"]


async def test_the_table_is_exact_and_names_gaps():
    async with quiet_terminal() as ui:
        await ui.press("3")
        await ui.send(trades((1, "buy", "1.5", "0.003")), e.Disconnected(), venue="stabyl")
        assert ui.app.screen.query_one("#tape").table()[1] == [
            ["2026-01-14T10:30:01Z", None, None, None, None, None, "gap after this time"],
            ["2026-01-14T10:30:01Z", "buy", D("1.5"), D("0.003"), D("0.0045"), "1", ""],
        ]


@pytest.mark.parametrize("screen", ["2", "3"])
async def test_every_pane_draws_within_any_size(screen):
    async with terminal(PERPETUAL, size=(220, 30)) as ui:
        await ui.press("2", "x", "f", "1", "enter", screen)
        huge = Trade("huge", NOW, D("9" * 20), D("0.00000001"), None)
        for sent in ((), (e.TradesUpdate(PERPETUAL, [huge]),)):
            await ui.send(*sent)
            for pane in ui.app.screen.query("Pane").exclude("#ladder"):
                for width in (*range(1, 30), *range(30, 130, 9)):
                    assert all(row.used <= width for row in pane.rows(width, (1, 2, 7, 15)[width % 4]))
        for size in ((1, 1), (130, 3), (9, 9), (130, 24)):
            await ui.resize(*size)
        assert "Tape" in ui.text()
