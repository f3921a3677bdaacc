"""The cost to fill, on one venue and across several."""

from tests.support.ui import FakeFeeds, terminal
from tests.support.ui_data import BTC, NGN, PERPETUAL, TOOBIT_BTC
from tui.model import events as e
from tui.model.errors import FeedError
from tui.model.status import Status

BOOK = e.BookSnapshot(BTC, [("100", "1"), ("80", "5")], [("101", "1"), ("103", "1")])


async def price(ui, amount):
    await ui.press("f", "ctrl+e", "ctrl+u")
    await ui.type(amount)
    await ui.press("enter")


def line_with(ui, pane, text):
    return " ".join(next(line for line in ui.lines(pane) if text in line).strip("│").split())


def books_wanted(ui):
    return {key for key, want in ui.feeds.wants.items() if want.book}


async def test_cost_to_fill_in_base_or_quote_or_that_the_book_is_too_thin():
    async with terminal(BTC, size=(80, 24)) as ui:
        await ui.send(BOOK)
        await ui.press("2")
        await price(ui, "2")
        assert line_with(ui, "#cost", "buy") == "buy 102.0000 103.00 99.0 bp 204.00"
        await price(ui, "340usdt")
        assert line_with(ui, "#cost", "sell") == "sell 85.0000 80.00 15.00% 4.00000"
        assert line_with(ui, "#cost", "buy") == "buy too thin: known asks hold 204.0 USDT"
        await price(ui, "")
        assert "Cost to fill" not in ui.text()


async def test_a_bad_amount_is_explained_and_kept_for_mending():
    async with terminal(BTC, size=(80, 24)) as ui:
        await ui.press("2")
        await price(ui, "1,5")
        assert "Use a point" in " ".join(ui.text().replace("│", " ").split())
        await ui.press("0", "0", "enter")
        assert "1,500 BTC" in ui.text("#cost")


async def test_no_cost_comes_from_a_book_that_is_not_live_without_a_warning():
    async with terminal(BTC, size=(80, 24)) as ui:
        await ui.send(BOOK)
        await ui.press("2")
        await price(ui, "2")
        await ui.send(e.Resync(BTC, "a jump in sequence", Status.UNVERIFIED))
        assert all(text in ui.text("#cost") for text in ("unverified", "A jump in sequence", "102.0000", "90.0000"))
        await ui.send(e.Resync(BTC, "a gap"))
        assert "waits for a live book" in ui.text("#cost")
        assert "102" not in ui.text("#cost")


async def test_a_cost_deep_in_the_book_catches_up_within_a_second():
    async with terminal(BTC, size=(80, 24)) as ui:
        await ui.send(e.BookSnapshot(BTC, [("1", "1")], [(str(price), "1") for price in range(2, 202)]))
        await ui.press("2")
        await price(ui, "1k")
        await ui.send(e.BookDelta(BTC, [], [("2", "101")]))
        await ui.advance(1)
        assert "known asks hold 300.0 BTC" in ui.text()


async def test_venues_stand_side_by_side_and_a_stale_one_is_named_but_left_out():
    async with terminal(BTC) as ui:
        await ui.press("2", "x")
        await price(ui, "2")
        await ui.send(BOOK, e.BookSnapshot(TOOBIT_BTC, [("99", "9")], [("101.5", "9")]))
        await ui.send(e.BookSnapshot(PERPETUAL, [("120", "1")], [("121", "7")]))
        ui.assert_snapshot("across", "#across")
        best = ui.desk.look.style("bid", bold=True)
        assert [ui.style_of(text) == best for text in ("99.0000", "90.0000   10", "120.00 1.0")] == [True, False, False]
        await ui.send(e.Resync(TOOBIT_BTC, "a gap"))
        assert line_with(ui, "#across", "toobit") == "toobit left out: ○ stale, a gap"
        assert "99.00" not in ui.text("#across")


async def test_other_books_are_followed_only_while_they_are_shown():
    async with terminal(BTC, size=(80, 24)) as ui:
        ui.desk.show(BTC)
        for keys, shown in (("2", False), ("x", True), ("f", True), ("escape 3", False), ("2", True), ("x", False)):
            await ui.press(*keys.split())
            assert books_wanted(ui) == ({BTC, TOOBIT_BTC, PERPETUAL} if shown else {BTC}), keys


async def test_hopping_goes_round_the_venues_and_keeps_the_amount():
    async with terminal(BTC, size=(80, 24)) as ui:
        await ui.press("2")
        await price(ui, "2")
        for key in (TOOBIT_BTC, PERPETUAL, BTC):
            await ui.press("v")
            assert (ui.desk.key, "2 BTC" in ui.text("#cost")) == (key, True)


async def test_a_pair_on_one_venue_says_so_and_names_a_venue_that_gave_no_list():
    feeds = FakeFeeds()
    feeds.unreachable["o2"] = FeedError("no route")
    async with terminal(NGN, size=(100, 24), feeds=feeds) as ui:
        await ui.press("v")
        assert ui.app.notices[-1].text == "No other venue is known to list USD/NGN. No list from O2."
        await ui.press("escape", "2", "x")
        assert "No list from O2" in ui.text("#across")
