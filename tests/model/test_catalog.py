import pytest

from tui.model.catalog import Catalog, UnknownMarket
from tui.model.market import Market


@pytest.fixture
def catalog():
    made = Catalog(["stabyl", "binance", "toobit"])
    rows = {
        "stabyl": [("USD/NGN", "USD_NGN")],
        "binance": [("BTC/USDT", "BTCUSDT"), ("AB/CD", "ABCD"), ("ABC/D", "ABCD2"), ("这是/USDT", "这是USDT")],
        "toobit": [("BTC/USDT", "BTCUSDT"), ("BTC/USDT:USDT", "BTC-SWAP-USDT")],
    }
    for venue, markets in rows.items():
        made.listings[venue].replace(Market(venue, symbol, native, "", "") for symbol, native in markets)
    return made


@pytest.mark.parametrize(
    ("typed", "key"),
    [
        ("Stabyl:usd_ngn", "stabyl:USD/NGN"),
        (" usd/ngn ", "stabyl:USD/NGN"),
        ("btcusdt", "binance:BTC/USDT"),
        ("toobit:btc-usdt", "toobit:BTC/USDT"),
        ("BTC-SWAP-USDT", "toobit:BTC/USDT:USDT"),
        ("btc/usdt:usdt", "toobit:BTC/USDT:USDT"),
        ("abc/d", "binance:ABC/D"),
        ("这是usdt", "binance:这是/USDT"),
    ],
)
def test_finds_a_market_however_it_is_spelt(catalog, typed, key):
    assert catalog.resolve(typed).key == key


@pytest.mark.parametrize(
    ("typed", "first"),
    [
        ("binance:BTC/USTD", "binance:BTC/USDT"),
        ("binanse:BTC/USDT", "binance:BTC/USDT"),
        ("stabyl:BTC/USDT", "binance:BTC/USDT"),
        ("usd", "stabyl:USD/NGN"),
    ],
)
def test_suggests_the_nearest(catalog, typed, first):
    with pytest.raises(UnknownMarket) as raised:
        catalog.resolve(typed)
    assert raised.value.suggestions[0] == first


@pytest.mark.parametrize("typed", ["", ":", "binance:", "\x1b[2J"])
def test_nonsense_points_to_the_list(catalog, typed):
    with pytest.raises(UnknownMarket, match="stabyl-tui markets") as raised:
        catalog.resolve(typed)
    assert str(raised.value).isprintable()
