from decimal import Decimal as D
from unittest import mock

import pytest

from tests.support.ui import terminal
from tests.support.ui_data import AAPL, BTC, ETH, NGN, NOW, SAMPLES
from tui.model import events
from tui.model.market import Want
from tui.model.market_data import Ticker, Trade
from tui.settings.state import State
from tui.ui.dialogs.new_alert import readings


def price(value):
    return events.TickerUpdate(BTC, Ticker(NOW + 1, D(value)))


def remembering(**entries):
    state = State.open(None)
    for id, entry in entries.items():
        state.add_alert(id, entry)
    return state


@pytest.mark.parametrize(
    ("typed", "first"),
    [
        ("92,000.5", ("price", "92000.5", "quote")),
        ("92k", ("price", "92000", "quote")),
        ("2.5 BP", ("spread", "2.5", "bp")),
        ("3 btc", ("trade", "3", "base")),
        ("$1m", ("trade", "1000000", "quote")),
    ],
)
def test_the_likeliest_reading_comes_first(typed, first):
    alert = readings(typed, SAMPLES[BTC].market)[0]
    assert (alert.kind, f"{alert.level:f}", alert.unit) == first


async def test_an_alert_is_set_fires_on_another_market_and_is_set_again():
    async with terminal(BTC, size=(80, 24)) as ui:
        ui.app.bell = mock.Mock()
        await ui.press("a", "-", "1")
        assert "Leave out the minus sign" in ui.text()
        await ui.press("enter", "ctrl+u", *"92k")
        ui.assert_snapshot("new_alert", "#box")
        await ui.press("enter")
        assert "price rises to 92,000.00" in ui.text()
        ui.desk.show(NGN)
        await ui.press("escape", "space")
        await ui.send(price("92001"), price("91999"), price("92002"))
        assert [notice.text for notice in ui.app.notices] == [f"Alert: {BTC} rose to 92,000.00, now 92,001.00"]
        assert ui.app.bell.call_count == 1
        await ui.press("escape", "A")
        assert "fired 0s ago" in ui.text()
        await ui.press("r")
        assert "price falls to 92,000.00" in ui.text()
        await ui.press("enter")
        assert ui.desk.key == BTC


async def test_remembered_alerts_ask_for_data_and_are_listed_and_removed():
    state = remembering(large={"market": ETH, "kind": "trade", "level": "50"}, odd={"kind": "funding"})
    async with terminal(NGN, size=(80, 24), state=state, simulated=False) as ui:
        assert ui.feeds.wants[ETH] == Want(trades=True)
        await ui.send(events.TradesUpdate(ETH, [Trade("x", NOW, D(3120), D(75), "sell")]))
        assert f"{ETH} sell of 75 ETH at 3,120.00" in ui.text()
        await ui.press("escape", "A")
        ui.assert_snapshot("alert_list", "#box")
        await ui.press("x")
        assert list(state.alerts) == ["odd"]
        assert not ui.feeds.wants.get(ETH, Want()).trades
        await ui.press("r", "enter", "delete", "x")
        assert "No alert is set" in ui.text()


async def test_a_jump_through_many_levels_is_one_notice():
    levels = {f"a{n}": {"market": BTC, "kind": "price", "level": f"9200{n}", "direction": "up"} for n in range(6)}
    async with terminal(BTC, state=remembering(**levels)) as ui:
        await ui.send(price("93000"))
        assert ["5 more fired" in notice.text for notice in ui.app.notices] == [True]


async def test_a_market_without_prices_takes_no_alert():
    async with terminal(AAPL) as ui:
        await ui.press("a")
        assert "has no prices to watch" in ui.text()
