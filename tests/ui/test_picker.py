import pytest

from tests.support.ui import FakeFeeds, terminal
from tests.support.ui_data import NGN, PERPETUAL
from tui.model import events
from tui.model.errors import Refused, UserError
from tui.model.market import Market
from tui.ui.dialogs.prompt import Prompt
from tui.ui.search import Searchable, search

SMALL = (80, 24)
NAMES = [
    "binance WBTC/USDT",
    "binance ETH/BTC",
    "binance BTC/USDC",
    "binance BTC/USDT",
    "toobit BTC/USDT",
    "o2 FUEL/USDC",
]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("btc", [2, 3, 4, 1, 0]),
        ("BTC-usdt", [3, 4, 0]),
        ("btcusdt", [3, 4, 0]),
        ("toobit:btc", [4]),
        ("btc too", [4]),
        ("flusd", [5]),
        ("[^\\(*", [0, 1, 2, 3, 4, 5]),
        ("zzz", []),
    ],
)
def test_ranking(query, expected):
    assert search(query, [Searchable(*reversed(name.split())) for name in NAMES]) == expected


async def test_picking_a_market_from_the_keyboard():
    async with terminal(size=SMALL) as ui:
        await ui.press("/", *"btc", "down", "down")
        ui.assert_snapshot("picker", "#box")
        await ui.press("enter")
        assert ui.desk.key == PERPETUAL


async def test_a_symbol_on_a_venue_that_lists_none_can_be_typed():
    async with terminal(size=SMALL) as ui:
        await ui.press("/", *"clearstreet:msft", "enter")
        assert ui.desk.key == "clearstreet:MSFT"
        assert "no market data" in ui.lines()[0]


async def test_a_missing_list_and_a_misspelling_are_explained():
    feeds = FakeFeeds()
    feeds.unreachable["toobit"] = Refused("[red]blocked\x1b[2J in this region")
    async with terminal(feeds=feeds, size=SMALL) as ui:
        await ui.press("/", *"ethustd")
        assert "No list from Toobit: [red]blocked�[2J in this region." in ui.text()
        assert "Did you mean binance:ETH/USDT" in ui.text()
        await ui.press("enter", "escape")
        assert (ui.app.screen.name, ui.desk.key) == ("overview", NGN)


async def test_thousands_of_markets_scroll_and_take_a_click():
    async with terminal(size=SMALL) as ui:
        listed = [Market("binance", f"C{n}/USDT", f"C{n}USDT", f"C{n}", "USDT") for n in range(5000)]
        await ui.send(events.MarketsListed(listed), venue="binance")
        await ui.press("/", *"c49", "pagedown", "pagedown", "pagedown")
        assert "▸C4919/USDT" in ui.text()
        await ui.click("C4915/USDT")
        assert ui.desk.key == "binance:C4915/USDT"


async def test_a_prompt_stays_open_until_its_answer_is_accepted():
    accepted = []

    def accept(answer):
        if not answer.isdigit():
            raise UserError(f"{answer} is not a number", "Type digits.")
        accepted.append(answer)

    async with terminal(size=SMALL) as ui:
        await ui.app.push_screen(Prompt("Size", "How [b]much?", accept))
        await ui.press(*"[/]", "enter")
        ui.assert_snapshot("prompt", "#box")
        await ui.press("ctrl+u", "7", "enter")
        assert (accepted, ui.app.screen.name) == (["7"], "overview")
