"""The places where Toobit's sources show two forms, each as a switch."""

from dataclasses import dataclass
from typing import Literal

from tui.simulator.calls import milliseconds


@dataclass(slots=True)
class Forms:
    integers: Literal["usual", "numbers", "strings"] = "usual"  # ids and times; usually it depends on the field
    counter: Literal["counting", "zero", "missing"] = "counting"  # `o` on a delta
    listed_mark_price: bool = False  # `markPrice` frames as the documentation shows them
    echoed_pong: bool = False  # a pong repeats the ping's number, not the server's clock
    server_ping_seconds: float | None = None  # the server pings too, and wants pongs
    balance_key: Literal["coin", "asset"] | None = None  # usually `coin` on futures and `asset` on spot
    recorded_positions: bool = False  # position events have `mp` and `mm`, and no `rr`
    listed_plans: bool = False  # `planExecutionReport` comes in an array
    cumulative_fees: bool = False  # `n` is the order's fee so far
    value_in_contracts: bool = False  # `Z` leaves out the multiplier
    one_key_for_all: bool = False  # each listen key carries the events of every product
    expiry_closes_socket: bool = False  # otherwise the socket stays open, and silent

    def number(self, value: int) -> int | str:
        """A field that is usually a JSON number."""
        return str(value) if self.integers == "strings" else value

    def text(self, value: int) -> int | str:
        """A field that is usually a string."""
        return value if self.integers == "numbers" else str(value)

    def time(self, time: float) -> int | str:
        return self.number(milliseconds(time))

    def text_time(self, time: float) -> int | str:
        return self.text(milliseconds(time))
