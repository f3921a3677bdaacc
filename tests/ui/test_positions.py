import asyncio
import re
from dataclasses import replace
from decimal import Decimal as D

import pytest

from tests.support.ui import FakeFeeds, terminal
from tests.support.ui_data import AAPL, BTC, NGN, NOW, PEPE, PERPETUAL
from tui.model import events
from tui.model.account import Activity, Balance, Fill, Order, Position
from tui.model.market import TICKER_ONLY
from tui.model.status import LIVE, Health, Status
from tui.ui.account import news as account_news
from tui.ui.account.strip import AccountStrip
from tui.ui.look import Depth

SMALL = (80, 24)
STALE = Health(Status.STALE, "the connection closed", retry_at=NOW + 4)
SHARES = Position(AAPL, "short", D(200), D("271.26"), "USD", D("270.5"), D(152), D("-12.5"), account="A1")
STOP = Order("s", PERPETUAL, "sell", "stop_loss", "open", None, D("0.004"), D(0), None, D(90000), "mark price")


def fill(id, price="1650", quantity="10", side="buy", market=NGN, time=NOW):
    return Fill(str(id), "o", market, time, side, D(price), D(quantity))


def line_with(ui, text):
    return ui.lines()[ui.find(text)[1]]


async def add_accounts(ui):
    await ui.send(events.OrdersUpdate([replace(STOP, created=NOW - 90_000)], True), venue="toobit")
    balances = [Balance("USD", D(50_000), None, "buying_power"), Balance("AAPL", D(300), D(200), "locate")]
    locate = Activity("l", NOW - 60, "locate", "AAPL locates: 300 available")
    held = events.PositionsUpdate([SHARES]), events.BalancesUpdate(balances), events.ActivityUpdate([locate])
    await ui.send(*held, events.LinkChanged(LIVE), venue="clearstreet", role="account")


@pytest.mark.parametrize("size", [SMALL, (160, 48)])
async def test_the_screen_and_the_strip(size):
    async with terminal(PERPETUAL, size=size) as ui:
        await add_accounts(ui)
        ui.assert_snapshot("account_strip_{}x{}".format(*size), AccountStrip)
        await ui.press("5")
        ui.assert_snapshot("positions_{}x{}".format(*size))


async def test_pnl_follows_a_live_mark_and_is_dimmed_without_one():
    async with terminal(NGN, simulated=False) as ui:
        await ui.press("5")
        assert ui.feeds.wants[PERPETUAL] == TICKER_ONLY
        await ui.send(events.MarkUpdate(PERPETUAL, D(84_000)))
        assert re.search(r"84,000.0 +336.00 +-29.60 +-8.10% .* 82,500.0 +!1.8%", line_with(ui, "84,000.0"))
        assert ui.style_of("-29.60") == ui.desk.look.style("down", "selection")
        await ui.send(events.LinkChanged(STALE), venue="toobit")
        assert ui.style_of("-29.60") == ui.desk.look.dimmed.style("text", "selection")
        await ui.send(events.PositionsUpdate([], complete=True), venue="toobit")
        assert PERPETUAL not in ui.feeds.wants


async def test_totals_are_per_currency_and_say_what_they_lack():
    async with terminal(NGN) as ui:
        await add_accounts(ui)
        unknown = Position("clearstreet:KO", "long", D(5), None, "USD", realised=D(2))
        await ui.send(events.PositionsUpdate([unknown]), venue="clearstreet")
        await ui.send(events.BalancesUpdate([Balance("USD", D(1), D(2), account="spot")]), venue="toobit")
        await ui.press("5")
        assert line_with(ui, "Total USD ").split()[2:] == ["*+152.00", "-10.50"]
        assert line_with(ui, "Total USDT").split()[2:] == ["+0.45", "–"]
        assert "* lacks a part that is unknown" in ui.text()
        assert re.search("Total USD +1,201.00 +52.00", ui.text("#balances"))


async def test_an_account_that_is_not_live_is_dimmed_and_explained():
    async with terminal(NGN) as ui:
        refused = Health(Status.OFFLINE, "Stabyl refused the key", "Make a new one.")
        await ui.press("5")
        await ui.send(events.LinkChanged(refused), venue="stabyl", role="account")
        await ui.send(events.LinkChanged(STALE), venue="toobit", role="account")
        assert "Stabyl refused the key. Make a new one. Press K to change the key." in ui.text()
        assert "toobit: The connection closed. Retry in 4s." in ui.text()
        assert "totals may lack changes on stabyl, toobit" in ui.text()
        assert "Not known for Stabyl, Toobit" in ui.text("#activity")
        assert ui.style_of("1,651.00") == ui.desk.look.dimmed.style()


async def test_one_venue_at_a_time_and_one_table_at_a_time():
    async with terminal(NGN, size=SMALL) as ui:
        await ui.press("5", "v")
        assert "No positions on Stabyl." in ui.text()
        await ui.press("tab", "right")
        assert "1,649.00" in ui.text("#fills")
        assert "91,400" not in ui.text()
        await ui.press("v")
        assert "Press K to add a Binance key." in ui.text()
        await ui.press("V", "V", "left", "t")
        assert "91,400.0" in ui.text("#fills")
        await ui.click("Balances")
        assert "2,500,000.00" in ui.text()
        await ui.resize(160, 48)
        assert "1,651.00" in ui.text("#orders")
        await ui.press("z")
        assert "1,651.00" not in ui.text()


async def test_the_cursor_stays_on_its_row_and_enter_opens_its_market():
    async with terminal(BTC, size=SMALL) as ui:
        await ui.press("5", "t", "t", "down")
        await ui.send(events.FillsUpdate([fill(n) for n in range(40)], history=True), venue="stabyl")
        assert "BTC/USDT:USDT" in line_with(ui, "▸")
        await ui.press("c")
        assert "1-17 of 42" in ui.text()
        await ui.press("pagedown", "pagedown", "pagedown", "enter")
        await ui.settle()
        assert (ui.desk.key, ui.app.screen.name) == (PERPETUAL, "overview")


async def test_sorting_filtering_details_and_the_saved_table():
    async with terminal(NGN, size=(110, 30)) as ui:
        await add_accounts(ui)
        await ui.press("5", "t")
        orders = ui.app.focused

        def column(heading):
            headings, rows = orders.table()
            return [row[headings.index(heading)] for row in rows]

        await ui.click("price")
        assert column("price") == [D(1651), D(1649), None]
        await ui.press("o")
        assert column("price") == [D(1649), D(1651), None]
        await ui.press("s")
        assert "by trigger" in ui.text()
        await ui.press("f", *"STOP", "enter")
        assert (column("time"), column("feed status")) == (["2026-01-13T09:31:07Z"], ["live"])
        await ui.press("d")
        assert re.search("fires on +mark price", ui.text())
        await ui.send(events.OrdersUpdate([replace(STOP, status="triggered")]), venue="toobit")
        assert re.search("status +triggered", ui.text())
        await ui.press("escape", "f", "x", "enter")
        assert "No row matches the filter" in ui.text()
        await ui.press("escape")
        assert len(column("id")) == 3


async def test_hiding_amounts_covers_tables_details_the_strip_and_notices():
    async with terminal(PERPETUAL) as ui:
        await add_accounts(ui)
        await ui.press("H")
        await ui.send(events.FillsUpdate([fill(1, quantity="777")]), venue="stabyl")
        assert "Bought •••• stabyl:USD/NGN" in ui.text()
        seen = ui.text(AccountStrip)
        await ui.press("escape", "5")
        seen += ui.text()
        await ui.press("d")
        seen += ui.text()
        amounts = ("0.004", "+0.45", "366.05", "777", "640.00", "152.00", "300 available", "2,500,000")
        assert [amount for amount in amounts if amount in seen] == []
        await ui.press("escape", "H")
        assert [amount for amount in amounts if amount not in ui.text()] == []


async def test_new_fills_and_rejections_raise_notices_and_a_burst_is_summed_up(monkeypatch):
    async with terminal(BTC) as ui:
        timers, loop = [], asyncio.get_running_loop()
        later = loop.call_later

        def hold_back(delay, call, *arguments, **more):
            if delay != account_news.QUIET_SECONDS:
                return later(delay, call, *arguments, **more)
            return timers.append(lambda: call(*arguments))

        async def told():
            ui.app.clear_notifications()
            timers.pop()()
            await ui.settle()
            return [notice.text for notice in ui.app.notices]

        monkeypatch.setattr(loop, "call_later", hold_back)
        rejected = Order("r", NGN, "sell", "limit", "rejected", D(1), D(5), D(0), reason="no funds")
        old = events.FillsUpdate([fill(0)], True), events.OrdersUpdate([replace(rejected, id="old")], True)
        await ui.send(*old, events.FillsUpdate([fill(0)]), venue="stabyl")
        assert ui.app.notices == []
        await ui.send(events.FillsUpdate([fill(1)]), venue="stabyl")
        assert "Bought 10 stabyl:USD/NGN at 1,650.00" in ui.text()
        burst = [events.FillsUpdate([fill(2, "1650", "30")]), events.FillsUpdate([fill(3, "1654")])]
        await ui.send(*burst, events.OrdersUpdate([rejected]), venue="stabyl")
        assert await told() == [
            "Bought 40 stabyl:USD/NGN at an average of 1,651.00 in 2 fills",
            "Order rejected: sell 5 stabyl:USD/NGN (no funds)",
        ]
        again = events.OrdersUpdate([replace(rejected, client_id="c")])
        await ui.send(again, events.FillsUpdate([fill(4), fill(5, side="sell")]), venue="stabyl")
        assert await told() == ["2 fills in stabyl:USD/NGN"]


async def test_the_strip_says_how_to_add_a_key():
    async with terminal(BTC, size=SMALL, feeds=FakeFeeds(accounts=False)) as ui:
        assert "Press K to add a Binance key" in ui.text(AccountStrip)
        await ui.press("5")
        assert "No account is connected" in ui.text()


async def test_no_size_crashes_and_no_number_is_cut():
    async with terminal(PEPE, depth=Depth.NO_COLOUR, ascii_only=True) as ui:
        odd = Position(PEPE, "long", D("9e20"), D("0.00000001"), "币\x1b[31m", D("0.00001042"))
        await ui.send(events.PositionsUpdate([odd]), events.LinkChanged(LIVE), venue="binance", role="account")
        await ui.press("5")
        table = ui.app.focused
        for width in range(1, 130):
            body = [row.text for row in table.rows(width, 12)[1:3]]
            assert not re.search(r"\d~", " ".join(body)), body
        assert ui.text().isascii()
        await ui.press("d")
        for size in ((1, 1), (7, 3), (30, 6)):
            await ui.resize(*size)
        await ui.press("escape", "t", "7")
        await ui.resize(2, 2)
        await ui.press("5")
        await ui.resize(*SMALL)
        assert "1,651.00" in ui.text("#orders")


async def test_a_table_that_failed_to_load_is_not_called_empty():
    async with terminal(NGN, feeds=FakeFeeds(accounts=False)) as ui:
        failed = events.TableNoted("balances", "The key lacks wallet access.")
        await ui.send(failed, events.LinkChanged(LIVE), venue="stabyl", role="account")
        assert "The key lacks wallet access." in ui.text(AccountStrip)
        await ui.press("5")
        assert "stabyl: The key lacks wallet access." in ui.text() and "No fills on Stabyl." in ui.text()
        assert "Not known for Stabyl: not loaded." in ui.text() and "No balances" not in ui.text()
        await ui.send(events.TableNoted("balances", ""), venue="stabyl")
        assert "wallet access" not in ui.text() and "No balances on Stabyl." in ui.text()
