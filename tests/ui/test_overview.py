from decimal import Decimal as D

import pytest
from textual import events as input_events

from tests.support.ui import terminal
from tests.support.ui_data import AAPL, BTC, FUEL, NGN, NOW, PEPE, PERPETUAL
from tui.model import events
from tui.model.account import Balance
from tui.model.market_data import Ticker
from tui.settings.state import State
from tui.ui.account.strip import AccountStrip
from tui.ui.screens.overview_layout import overview_layout
from tui.ui.widgets.header import Header


@pytest.mark.parametrize(("market", "size"), [(NGN, (80, 24)), (BTC, (160, 48)), (PEPE, (240, 70)), (AAPL, (120, 36))])
async def test_snapshot(market, size):
    async with terminal(market, size=size) as ui:
        ui.assert_snapshot(f"overview_{size[0]}x{size[1]}")


def test_the_panes_tile_every_size():
    for width in range(1, 300, 7):
        for height in range(3, 90, 3):
            places = list(overview_layout(width, height, 14).values())
            assert all(place.width > 0 and place.height > 0 for place in places)
            assert sum(place.area for place in places) == width * (height - 2)


@pytest.mark.parametrize("keys", ["w", "/", "?"])
async def test_any_size_is_survived(keys):
    async with terminal(size=(1, 1)) as ui:
        await ui.press(*keys)
        for size in [(2, 2), (1, 40), (5, 3), (200, 1), (13, 6), (57, 9), (70, 18), (120, 32)]:
            await ui.resize(*size)
            assert len(ui.lines()) == size[1]
        await ui.press("escape")
        assert "ETH/USDT" in ui.text("#watchlist")


async def test_the_header_of_a_perpetual():
    async with terminal(PERPETUAL, size=(200, 24), simulated=False, time_zone="Africa/Lagos") as ui:
        await ui.advance(7)
        assert " ".join(ui.text(Header).split()) == (
            "toobit BTC/USDT:USDT 91,512.3 ▼ -1.25% bid 91,512.3 ask 91,512.7 spread 0.044 bp mark 91,513.7 "
            "funding +0.0100% in 5h28m 24h vol 29.4K BTC ● live 7s 11:31:14 WAT"
        )


async def test_the_mouse_switches_market_and_screen():
    async with terminal() as ui:
        await ui.click("FUEL/USDC")
        assert ui.desk.key == FUEL
        ui.app.post_message(input_events.MouseScrollUp(None, *ui.find("SOL/USDT"), 0, 0, 0, False, False, False))
        await ui.settle()
        assert ui.desk.key == PERPETUAL
        await ui.click("? help")
        assert "Focus the next pane" in ui.text()
        await ui.press("escape", "/")
        await ui.pilot.click(offset=(0, 0))
        await ui.settle()
        await ui.click("4 live")
        assert ui.app.screen.name == "feeds"


async def test_a_long_watchlist_follows_the_current_market_and_ignores_rows_out_of_view():
    state = State.open(None)
    for number in range(100):
        state.watch(f"binance:C{number}/USDT")
    async with terminal("binance:C0/USDT", state=state, size=(120, 32)) as ui:
        await ui.press("[")
        lines = ui.lines("#watchlist")
        assert "more" in lines[0] and "binance" in lines[1] and lines[-1].startswith("▸C99/USDT")
        pane = ui.app.screen.query_one("#watchlist")
        before = pane.revision()
        await ui.send(events.TickerUpdate("binance:C3/USDT", Ticker(NOW, D(5))))
        assert pane.revision() == before
        await ui.send(events.TickerUpdate("binance:C98/USDT", Ticker(NOW, D("5.00001"), D(5))))
        assert ui.lines("#watchlist")[-2].split() == ["C98/USDT", "5.00001", "+<0.01%"]


async def test_a_notice_is_plain_text_and_escape_clears_it():
    async with terminal(size=(80, 24)) as ui:
        ui.app.notify("[bold]filled[/] \x1b]0;x\x07")
        await ui.settle()
        assert "[bold]filled[/] �]0;x�" in ui.text()
        await ui.press("escape")
        assert "filled[/]" not in ui.text()


async def test_balances_have_an_account_column_only_if_they_name_one():
    async with terminal(NGN, size=(160, 48)) as ui:
        assert ui.lines(AccountStrip)[1].split()[-3:] == ["balance", "free", "locked"]
        await ui.send(events.BalancesUpdate([Balance("USD", D(2), D(0), account="spot")]), venue="stabyl")
        assert ui.lines(AccountStrip)[1].split()[-4:] == ["balance", "account", "free", "locked"]
