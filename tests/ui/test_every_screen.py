"""What must hold on all the screens and dialogs alike."""

import re
from decimal import Decimal as D

import pytest
from textual.events import Key

from tests.support.ui import terminal
from tests.support.ui_data import AAPL, BTC, NGN, NOW, PERPETUAL
from tui.model import events
from tui.model.account import Activity, Balance, Fill, Order, Position
from tui.model.market import venue_of
from tui.model.market_data import Trade
from tui.model.status import LIVE
from tui.ui.charts.candles import CandlesPane
from tui.ui.dialogs.dialog import Dialog
from tui.ui.widgets.header import Header
from tui.ui.widgets.status_line import StatusLine
from tui.ui.widgets.watchlist import WatchlistPane

SMALL = (80, 24)
SIZE = D(777)
VIEWS = ["1", "2", "2 d", "3", "4", "4 z", "5", "5 d", "5 t d", "5 t d", "5 t d", "5 t d"]


async def plant(ui, market, price):
    order = Order("o", market, "buy", "limit", "open", price, SIZE, D(0), created=NOW)
    await ui.send(
        events.LinkChanged(LIVE),
        events.OrdersUpdate([order], history=True),
        events.FillsUpdate([Fill("f", "o", market, NOW - 1, "buy", price, SIZE)], history=True),
        events.PositionsUpdate([Position(market, "long", SIZE, price, "USDT", realised=SIZE)], complete=True),
        events.BalancesUpdate([Balance("AAA", SIZE, D(0))], complete=True),
        events.ActivityUpdate([Activity("a", NOW, "deposit", f"{SIZE} arrived")]),
        venue=venue_of(market),
        role="account",
    )


async def views_with_the_size(ui, views=VIEWS):
    found = []
    for keys in views:
        await ui.press(*keys.split())
        found += [keys] * bool(re.search(rf"(?<![\d,.]){SIZE}", ui.text()))
        await ui.press("escape")
    return found


@pytest.mark.parametrize("market", [PERPETUAL, AAPL])
async def test_hiding_leaves_no_own_size_anywhere(market):
    async with terminal(market, size=(200, 50)) as ui:
        await plant(ui, market, ui.desk.market.last_price or D(270))
        assert await views_with_the_size(ui) == VIEWS
        await ui.press("H")
        assert await views_with_the_size(ui, [*VIEWS, "6", "6 F", "7", "7 d"]) == []
        await ui.press("6")
        await ui.send(events.FillsUpdate([Fill("g", "o", market, NOW, "buy", D(270), SIZE)]), venue=venue_of(market))
        assert "Bought ••••" in ui.text()


async def test_hiding_takes_the_mark_off_a_public_trade():
    async with terminal(NGN, size=SMALL) as ui:
        await ui.press("3")
        await plant(ui, NGN, D(1650))
        await ui.send(events.TradesUpdate(NGN, [Trade("t", NOW - 1, D(1650), SIZE, "buy")]))
        assert "◆" in ui.text()
        await ui.press("H")
        assert "777.00" in ui.text()
        assert "◆" not in ui.text()


@pytest.mark.parametrize(
    ("channel", "stale"),
    [("trades", {"#tape", WatchlistPane}), ("candles", {CandlesPane}), ("ticker", {WatchlistPane})],
)
async def test_one_dead_stream_reads_stale_where_it_is_shown(channel, stale):
    async with terminal(BTC) as ui:
        ui.desk.set_watched(BTC, True)
        await ui.send(events.StreamStopped(BTC, channel, "nothing arrives"))
        assert {
            pane for pane in ("#tape", "#ladder", CandlesPane, WatchlistPane) if "○ stale" in ui.text(pane)
        } == stale
        assert f"○ {channel} stale" in ui.text(Header)
        await ui.send(events.StreamStopped(BTC, channel, ""))
        assert "stale" not in ui.text()


@pytest.mark.parametrize(("key", "channel", "kept"), [("3", "trades", "% sell"), ("4", "candles", "UTC")])
async def test_a_note_stays_under_the_data_and_covers_none(key, channel, kept):
    async with terminal(NGN, size=SMALL) as ui:
        await ui.press(key)
        await ui.send(events.Note(NGN, channel, "A key adds history."))
        assert ui.lines()[-2] == " A key adds history."
        assert kept in ui.lines()[-3]


async def test_a_narrow_footer_has_the_screens_own_keys():
    wanted = {
        "2": ["f cost", "x venues", "d axis"],
        "3": ["m minimum", "M merge"],
        "4": ["z crosshair", "e EMA", "V VWAP"],
        "5": ["v venue", "t table", "d details", "s sort", "f filter"],
        "6": ["F footprint"],
        "7": ["r reconnect"],
    }
    async with terminal(BTC, size=SMALL) as ui:
        for key, hints in wanted.items():
            await ui.press(key)
            assert [hint for hint in [*hints, "1-7 screens", "? help"] if hint not in ui.text(StatusLine)] == []


@pytest.mark.parametrize(
    ("keys", "shown"),
    [
        ("a 1 b p enter A", "1 bp"),
        ("3 m 2 9 backspace 5 enter 4 3", "≥ 25 BTC"),
        ("slash p e p e enter 2", "PEPE/USDT"),
        ("colon s h o w _ t a p e enter 7", "Connections"),
        ("slash x escape 7", "Connections"),
    ],
)
async def test_keys_in_one_burst_act_in_order(keys, shown):
    async with terminal(BTC) as ui:
        for key in keys.split():
            ui.app.post_message(Key(key, key if len(key) == 1 else None))
        await ui.settle()
        assert shown in ui.text()
        assert not ui.app.screen.query("Input")


async def test_worked_out_prices_and_mixed_markets_line_up():
    async with terminal(PERPETUAL) as ui:
        held = Position(PERPETUAL, "long", D(1), D("91736.256105"), "USDT", liquidation_price=D("83252.683479"))
        await ui.send(events.PositionsUpdate([held], complete=True), venue="toobit")
        await ui.press("2")
        assert [line.split()[-3] for line in ui.lines("#own")[2:4]] == ["91,736.3", "83,252.7"]
        await ui.press("5")
        fills = [line for line in ui.lines(ui.app.screen.tables[2]) if " buy " in line]
        assert len(fills) == 2
        ends = {tuple(number.end() for number in re.finditer(r"\d\.\d+", line)) for line in fills}
        assert len(ends) == 1 and len(ends.pop()) >= 3


async def test_many_fills_stand_under_the_candles():
    async with terminal(BTC) as ui:
        await ui.press("4")
        before = ui.lines(CandlesPane)
        candles = ui.desk.market.candles("1m").candles[-30:]
        fills = [Fill(str(one.time), "o", BTC, one.time, "buy", one.close, D(1)) for one in candles]
        await ui.send(events.FillsUpdate(fills, history=True), venue="binance")
        changed = [new for old, new in zip(before, ui.lines(CandlesPane), strict=True) if old != new]
        assert [line.count("▲") for line in changed] == [30]


@pytest.mark.parametrize(
    "keys", ["1", "2 x f 2 enter", "3", "4 z", "5", "6", "6 F", "7", "?", "/", ":", "T", "K", "a", "A", "m", "5 d"]
)
async def test_any_size_from_one_cell_up(keys):
    async with terminal(PERPETUAL, size=SMALL) as ui:
        await ui.press(*keys.split())
        screen = ui.app.screen
        assert isinstance(screen, Dialog) == (keys == "5 d" or not keys[0].isdigit())
        for width, height in [(1, 1), (2, 2), (9, 5), (1, 30), (131, 1), (33, 11), (80, 24)]:
            await ui.resize(width, height)
            assert ui.app._exception is None
            assert len(ui.lines()) == height
        assert ui.app.screen is screen
        assert "SIMULATED" in ui.text()
