"""Which markets are shown, wanted and remembered."""

from tests.support.ui import FakeFeeds, default_settings, terminal
from tests.support.ui_data import AAPL, BTC, ETH, FUEL, NGN, PEPE, PERPETUAL, TOOBIT_BTC
from tui.model.errors import FeedError, Refused
from tui.model.market import TICKER_ONLY, Want, everything
from tui.settings.state import State
from tui.ui import opening
from tui.ui.desk import Desk
from tui.ui.look import Look
from tui.ui.themes import load_theme
from tui.venues import VENUES

SMALL = (100, 24)


def started_desk(*watched):
    state = State.open(None)
    for key in watched:
        state.watch(key)
    desk = Desk(FakeFeeds(seeded=False), default_settings(), state, Look(load_theme("dark")), None, False)
    desk.start()
    return desk


def test_the_visible_market_comes_first_and_three_stay_warm():
    desk = started_desk(FUEL, AAPL, BTC)
    for key in (BTC, ETH, PEPE, TOOBIT_BTC, PERPETUAL):
        desk.show(key)
    whole = [(key, everything("1m")) for key in (PERPETUAL, TOOBIT_BTC, PEPE, ETH)]
    assert list(desk.feeds.wants.items()) == [*whole, (FUEL, TICKER_ONLY), (BTC, TICKER_ONLY)]
    assert desk.feeds.watched_accounts == list(VENUES)


def test_the_wants_of_others_are_merged_and_withdrawn():
    desk = started_desk(BTC)
    desk.want("alerts", {BTC: Want(trades=True)})
    desk.want("across", {BTC: Want(book=True)})
    assert desk.feeds.wants[BTC] == Want(book=True, trades=True)
    desk.want("alerts", {})
    assert desk.feeds.wants[BTC] == Want(book=True)


async def test_market_watchlist_and_interval_are_remembered(tmp_path):
    state = State.open(tmp_path)
    async with terminal(state=state, simulated=False, size=SMALL) as ui:
        assert "SIMULATED" not in ui.text()
        await ui.press("w", "]", "]", "i")
    state.close()
    async with terminal(state=State.open(tmp_path), simulated=False, size=SMALL) as ui:
        assert (ui.desk.key, ui.desk.interval) == (ETH, "3m")
        assert ui.desk.watchlist == [BTC, ETH, "binance:SOL/USDT"]


async def test_a_damaged_state_file_is_reported(tmp_path):
    (tmp_path / "state.json").write_text("{")
    async with terminal(state=State.open(tmp_path)) as ui:
        assert "damaged" in ui.text()


async def test_typed_markets_are_resolved_and_join_the_watchlist():
    async with terminal(typed=["pepeusdt", "toobit:btc-swap-usdt", "nonsense"], simulated=False, size=SMALL) as ui:
        assert ui.desk.key == PEPE
        assert {PEPE, PERPETUAL} <= set(ui.desk.watchlist)
        assert "Unknown market 'nonsense'" in ui.text()


async def test_an_unknown_market_gets_suggestions_and_no_other_markets_data():
    async with terminal(typed=["binance:BTC/USTD"]) as ui:
        assert "Did you mean binance:BTC/USDT" in ui.text()
        assert ui.lines()[0].split()[:4] == ["SIMULATED", "BTC/USTD", "×", "offline"]
        assert not any(want.book for want in ui.feeds.wants.values())
        assert ui.desk.state.get("market") is None


async def test_an_unreachable_venue_gets_its_cause_a_countdown_and_a_pointer_to_the_demo():
    feeds = FakeFeeds()
    feeds.unreachable["binance"] = FeedError("the name was not found", retry_after=30)
    async with terminal(typed=["binance:ethusdt"], feeds=feeds, simulated=False) as ui:
        await ui.advance(4)
        assert "The name was not found. Retry in 26s." in ui.text()
        assert "stabyl-tui --demo" in ui.text()


async def test_a_typed_market_opens_once_its_venue_is_back(monkeypatch):
    monkeypatch.setattr(opening, "_FIRST_RETRY_SECONDS", 0.001)
    feeds = FakeFeeds()
    feeds.unreachable = {"stabyl": Refused("blocked here"), "binance": FeedError("no route")}
    async with terminal(typed=["ethusdt"], feeds=feeds, size=SMALL) as ui:
        assert ui.desk.unresolved.cause == "no route"
        del feeds.unreachable["binance"]
        await ui.app.workers.wait_for_complete([worker for worker in ui.app.workers if worker.name == "markets"])
        assert (ui.desk.key, ui.desk.unresolved) == (ETH, None)


async def test_an_empty_watchlist_says_what_to_do():
    state = State.open(None)
    state.is_new = False
    async with terminal(state=state) as ui:
        assert "Press w to watch this market." in ui.text("#watchlist")
        await ui.press("]")
        assert "The watchlist is empty" in ui.text()
        await ui.press("w")
        assert ui.desk.watchlist == [NGN]
