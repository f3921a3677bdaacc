"""The places where O2's sources show two forms, each as a switch. The defaults follow the official SDK."""

from dataclasses import dataclass
from typing import Literal

from tui.simulator.calls import milliseconds

TimeUnit = Literal["s", "ms", "ns"]


@dataclass(slots=True)
class Forms:
    absolute_depth: bool = False  # changes are new totals, under the action `subscribe_depth`
    snapshot_key: Literal["orders", "view"] | None = None  # usually `orders`, and `view` on the depth view
    taker_side: bool = False  # a public trade's `side` is the taker's
    trade_time: TimeUnit = "ms"
    order_time: TimeUnit = "ms"
    numbers: bool = False  # amounts and times are JSON numbers
    bare_ids: bool = False  # ids lack `0x`
    short_actions: bool = False  # `trades` and `nonce`
    sparse_orders: bool = False  # orders lack their optional fields
    missing_account_error: bool = False  # code 4002, not nulls
    inclusive_pages: bool = False  # a page begins with the row that was named as its start
    limited_status: int = 429  # the HTTP status that goes with code 1003
    protocol_pings_count: bool = False  # they reset the idle timer

    def raw(self, value: int) -> int | str:
        return value if self.numbers else str(value)

    def id(self, text: str) -> str:
        return text.removeprefix("0x") if self.bare_ids else text

    def time(self, time: float, unit: TimeUnit = "ms") -> int | str:
        return self.raw(in_unit(time, unit))


def in_unit(time: float, unit: TimeUnit) -> int:
    return {"s": int(time), "ms": milliseconds(time), "ns": milliseconds(time) * 10**6}[unit]
