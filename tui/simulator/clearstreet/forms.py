"""The places where Clear Street's sources show two forms or say nothing, each as a switch."""

from dataclasses import dataclass
from typing import Literal


@dataclass(slots=True)
class Forms:
    heartbeat_seconds: float | None = 5.0  # Assumed: no source gives the interval.
    bare_ack: bool = False  # the ack lacks `account_id`
    wrapped_orders: bool = False  # an `order-update` holds `{"order": ...}`
    bare_trades: bool = False  # a trade lacks its symbol and account
    buying_power_key: Literal["amount", "buying_power"] = "amount"
    shared_sequences: bool = False  # from now on, the messages of one event have one number
    flat_positions: bool = False  # REST lists them too
    endless_pages: bool = False  # the last page has a token as well, which leads to an empty one
