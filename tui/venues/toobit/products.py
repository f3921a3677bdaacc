"""Toobit's three products. Each has its own wallet, lists and listen key."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Product:
    account: str
    """The name of its wallet in the stores."""
    title: str
    key_path: str
    category: str = ""

    @property
    def query(self) -> dict[str, str]:
        return {"category": self.category} if self.category else {}


USDT_M = Product("usdt-m", "USDT-M", "/api/v1/listenKey")
USDC_M = Product("usdc-m", "USDC-M", "/api/v1/listenKey", "USDC")
SPOT = Product("spot", "spot", "/api/v1/userDataStream")
PRODUCTS = (USDT_M, USDC_M, SPOT)


def margined_in(asset: str) -> Product:
    return USDC_M if asset == "USDC" else USDT_M


def product_of(market: str) -> Product:
    """By the market's key. A contract is told by its margin coin, or by a hyphen in the venue's own spelling."""
    symbol = market.partition(":")[2]
    if ":" not in symbol and ("-" not in symbol or "/" in symbol):
        return SPOT
    return USDC_M if symbol.endswith("USDC") else USDT_M
