from decimal import Decimal as D

import pytest
from rich.cells import cell_len

from tests.support.ui import FakeFeeds, terminal
from tests.support.ui_data import AAPL, BTC, NGN, NOW, PEPE, PERPETUAL
from tui.model import events as e
from tui.model.account import Order, Position
from tui.model.market_data import Trade
from tui.model.status import LIVE, Health, Status
from tui.settings.state import State
from tui.ui.look import Depth

BIDS = [("1649.50", "12"), ("1649.00", "30"), ("1647.00", "5")]
ASKS = [("1650.50", "8"), ("1651.00", "20")]


def small_terminal(size=(100, 24), key=NGN, **more):
    state = State.open(None)
    state.set_grouping(key, "0.5")
    return terminal(key, size=size, state=state, feeds=FakeFeeds(seeded=False), **more)


def moved(by):
    bids, asks = ([(str(D(price) + by), size) for price, size in side] for side in (BIDS, ASKS))
    return e.BookSnapshot(NGN, bids, asks)


def row_of(ui, price):
    return next(line for line in ui.lines("#ladder") if price in line)


def words(line):
    return [word for word in line.split() if word.isascii()]


@pytest.mark.parametrize(("key", "size"), [(NGN, (80, 24)), (BTC, (160, 48)), (PEPE, (240, 70))])
async def test_the_screen(key, size):
    async with terminal(key, size=size) as ui:
        await ui.press("2")
        ui.assert_snapshot(f"ladder_{size[0]}x{size[1]}", "#room")


async def test_grouping_starts_suited_and_is_remembered_for_each_market():
    async with terminal(BTC, size=(80, 24)) as ui:
        await ui.press("2")
        assert "by 1.00" in ui.text()
        await ui.press("-", "-", "+")
        assert ("by 2.00" in ui.text(), ui.desk.state.grouping(BTC)) == (True, "2")
        ui.desk.show(PEPE)
        await ui.press("+")
        assert "by 0.00000001" in ui.text()
    async with terminal(BTC, state=ui.desk.state) as ui:
        assert "by 2.00" in ui.text("#ladder")


@pytest.mark.parametrize("remembered", ["soon", "0", "-1", "0.015", "1e30"])
async def test_a_remembered_step_that_does_not_fit_is_replaced(remembered):
    state = State.open(None)
    state.set_grouping(BTC, remembered)
    async with terminal(BTC, size=(50, 20), state=state) as ui:
        assert "by 1.00" in ui.text()


async def test_the_axis_holds_still_until_it_is_recentred():
    async with small_terminal() as ui:
        await ui.send(moved(0))
        await ui.press("2", "C")
        place = ui.find("1,652.00")
        await ui.send(moved(40))
        assert ui.find("1,652.00") == place
        assert "↑ market at 1,690.00, c recentres" in ui.text()
        await ui.press("c")
        assert words(row_of(ui, "1,690.50")) == ["1,690.50", "8.00", "8.00"]


async def test_auto_centring_follows_only_a_large_move_and_yields_to_scrolling():
    async with small_terminal() as ui:
        await ui.send(moved(0))
        await ui.press("2")
        x, y = ui.find("1,652.00")
        await ui.send(moved(1))
        assert ui.find("1,652.00") == (x, y)
        await ui.send(moved(40))
        assert ui.find("1,692.00") == (x, y)
        await ui.press("k", "up", "j")
        await ui.send(moved(0))
        assert ui.find("1,692.00") == (x, y + 1)
        assert "scrolled, c returns" in ui.text()


async def test_the_list_skips_empty_prices_and_scrolls_no_further_than_the_book():
    async with small_terminal((80, 12)) as ui:
        await ui.send(e.BookSnapshot(NGN, [(str(1600 - 3 * n), "1") for n in range(20)], ASKS))
        await ui.press("2", "d")
        assert "1,599.50" not in ui.text()
        assert "spread 50.50 · 5,050 ticks · 310.7 bp" in ui.text()
        await ui.press(*["pagedown"] * 6)
        assert [words(line)[0] for line in ui.lines("#ladder")[-2:]] == ["1,543.00", "no"]
        await ui.press(*["pageup"] * 8)
        assert "no more asks" in ui.text()
        assert "scrolled" not in ui.text()


async def test_the_edge_of_the_known_book_is_unknown_not_empty():
    async with small_terminal() as ui:
        await ui.send(e.BookSnapshot(NGN, BIDS, ASKS, limit=3))
        await ui.press("2")
        assert words(row_of(ui, "1,647.50")) == ["1,647.50"]
        assert words(row_of(ui, "1,646.50")) == ["?", "1,646.50"]
        assert words(row_of(ui, "1,651.50")) == ["1,651.50"]
        await ui.press("d")
        assert "further bids not known" in ui.text()
        assert "no more asks" in ui.text()


async def test_empty_one_sided_and_stale_books_say_what_they_are():
    async with small_terminal() as ui:
        await ui.press("2")
        assert "Loading the order book" in ui.text()
        await ui.send(e.BookSnapshot(NGN, [], []))
        assert "The order book is empty" in ui.text()
        await ui.send(e.BookDelta(NGN, BIDS, []))
        assert "one side is empty" in ui.text()
        await ui.send(e.Resync(NGN, "a message was missed"))
        assert "live" not in ui.text("#ladder")
        assert ui.style_of("30.00").color == ui.desk.look.dimmed.style().color


async def test_traded_volume_and_pulled_size_show_at_their_prices():
    async with small_terminal() as ui:
        await ui.send(moved(0))
        await ui.press("2")
        for sent in (
            e.BookDelta(NGN, [], []),
            e.TradesUpdate(NGN, [Trade("1", NOW, D("1651"), D(3), "buy")]),
            e.BookDelta(NGN, [], [("1651.00", "10")]),
            e.BookDelta(NGN, [], []),
        ):
            await ui.advance(1)
            await ui.send(sent)
        assert words(row_of(ui, "1,651.00")) == ["1,651.00", "10.00", "-7.00", "18.00", "3.00"]
        await ui.advance(6)
        assert "-7.00" not in ui.text()


async def test_own_orders_triggers_entry_and_liquidation_are_marked_and_dim_with_the_account():
    async with terminal(PERPETUAL) as ui:
        await ui.press("2")
        orders = [
            Order("1", PERPETUAL, "buy", "limit", "open", D("91510"), D("0.5"), D("0.2")),
            Order("2", PERPETUAL, "sell", "stop_loss", "open", None, D(2), D(0), trigger_price=D("91505")),
            Order("3", PERPETUAL, "sell", "limit", "open", D("99000"), D(1), D(0)),
        ]
        position = Position(PERPETUAL, "long", D(2), D("91515"), liquidation_price=D("91500"))
        await ui.send(e.OrdersUpdate(orders), e.PositionsUpdate([position]), venue="toobit")
        for price, label in (("91,510.0", "B 0.3"), ("91,505.0", "TS 2"), ("91,515.0", "long 2"), ("91,500.0", "LIQ")):
            assert row_of(ui, price).startswith(f" {label} ")
        assert "mine ↑1" in ui.text()
        assert "99,000.0" in ui.text("#own")
        await ui.send(e.LinkChanged(Health(Status.STALE, "link lost")), venue="toobit", role="account")
        assert ui.style_of("B 0.3").color == ui.desk.look.dimmed.style("mine").color
        assert "● live" in ui.lines("#ladder")[0]


async def test_without_market_data_it_shows_the_users_orders_and_position():
    async with terminal(AAPL, size=(80, 24)) as ui:
        await ui.press("2")
        assert "Clear Street has no market data. No API key." in ui.text()
        order = Order("1", AAPL, "sell", "limit", "open", D("231.5"), D(10), D(0))
        held = e.PositionsUpdate([Position(AAPL, "long", D(100), D("228.25"))])
        await ui.send(e.LinkChanged(LIVE), e.OrdersUpdate([order]), held, venue="clearstreet", role="account")
        await ui.press("+", "k", "d", "f")
        assert "Clear Street has no market data" in ui.text()
        assert (words(row_of(ui, "sell")), words(row_of(ui, "long"))) == (
            ["sell", "231.50", "10"],
            ["long", "entry", "228.25", "100"],
        )


async def test_the_table_holds_the_whole_grouped_book():
    async with small_terminal((50, 8)) as ui:
        await ui.send(moved(0))
        headings, rows = ui.app.screen.query_one("#ladder").table()
        assert headings[:4] == ["price", "side", "size", "total"]
        assert (len(rows), rows[0][:4], rows[-1][:4]) == (5, [1651, "ask", 20, 28], [1647, "bid", 5, 47])


@pytest.mark.parametrize("depth", [Depth.TRUECOLOR, Depth.NO_COLOUR])
async def test_every_row_fills_its_width_exactly_at_any_size(depth):
    async with terminal(NGN, size=(50, 20), depth=depth) as ui:
        pane = ui.app.screen.query_one("#ladder")
        extreme = e.BookSnapshot(
            NGN, [("0.00000001", "9" * 30)], [("0.00000002", "0.00000001"), ("9" * 20, "1")], limit=2
        )
        for book in (moved(0), extreme):
            await ui.send(book)
            for _ in ("list", "axis"):
                for width in (*range(1, 50), *range(50, 170, 7)):
                    for row in pane.rows(width, (1, 2, 9, 13)[width % 4]):
                        columns = [0]
                        for _, text, _ in row.pad_to(width).runs:
                            columns.append(columns[-1] + cell_len(text))
                        assert [run[0] for run in row.runs] + [width] == columns
                await ui.press("d")
