import pytest

from tests.support.ui import terminal
from tests.support.ui_data import BTC, NOW, PEPE
from tui.model import events
from tui.model.events import Source
from tui.model.status import Health, Status

LOST = Health(Status.STALE, "Toobit did not answer in 10 s", "Check the network.", NOW + 5)


async def open_feeds(ui):
    await ui.send(events.LinkMeasured(0.0234, 1.25, -0.4, 2500, 3000), venue="binance")
    await ui.send(events.Malformed("unreadable frame: no price"), events.Resync(BTC, "a gap"), venue="binance")
    await ui.send(events.LinkMeasured(0.08, None, None, 3, 50, NOW + 31), venue="toobit", role="account")
    await ui.send(events.LinkChanged(LOST), venue="toobit", role="account")
    await ui.advance(1)
    await ui.press("7")


@pytest.mark.parametrize("size", [(80, 24), (160, 48)])
async def test_the_screen(size):
    async with terminal(BTC, size=size) as ui:
        await open_feeds(ui)
        ui.assert_snapshot("feeds_{}x{}".format(*size))


async def test_the_selected_connection_is_told_in_full_and_reconnects():
    async with terminal(BTC, size=(80, 24)) as ui:
        await open_feeds(ui)
        assert "malformed 1" in ui.text("#link")
        await ui.press("down", "down", "down")
        await ui.advance(2)
        assert "Toobit did not answer in 10 s. Retry in 2s. Check the network." in ui.text("#link")
        assert "no request is sent for 28s" in ui.text("#link")
        await ui.press("r")
        assert ui.feeds.reconnected == [Source("toobit", "account")]


async def test_an_idle_connection_is_left_alone_and_a_market_can_be_opened():
    async with terminal(BTC, simulated=False) as ui:
        await ui.press("7", "down", "down", "down", "down", "r")
        assert "The O2 market feed is idle" in ui.text()
        assert ui.feeds.reconnected == []
        await ui.press("tab", "f", *"NGN", "enter", "enter")
        assert ui.desk.key == "stabyl:USD/NGN"


async def test_the_market_on_screen_leads_its_connections_markets():
    async with terminal(PEPE, size=(80, 24)) as ui:
        await ui.press("/", *"binance eth", "enter", "7")
        assert [line.split()[1] for line in ui.lines("#markets")[2:5]] == ["ETH/USDT", "PEPE/USDT", "BTC/USDT"]
