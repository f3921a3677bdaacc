"""Clear Street's messages, written from its specification. The values are made up."""

import json

from tui.model.events import Source
from tui.model.frame import Frame
from tui.venues.clearstreet import market_of
from tui.venues.clearstreet.account_decoder import request_tag

NOW = 1_711_076_847.0
SOURCE, LABEL = Source("clearstreet", "account"), "ACC0001"
MARKETS = [market_of("AAPL")]

NAMES = {"account_id": "100000", "account_number": LABEL}
ORDER = NAMES | {"order_id": "12", "reference_id": "mine", "created_at": 1711076846000, "updated_at": 1711076847000}
ORDER |= {"version": 2, "symbol": "AAPL", "side": "sell-short", "order_type": "stop-limit", "time_in_force": "day-plus"}
ORDER |= {"state": "open", "status": "partially-filled", "quantity": "100", "filled_quantity": "40", "price": "170.10"}
ORDER |= {"stop_price": "170.50", "average_price": 170.1, "running_position": "0", "strategy": {"type": "sor"}}
TRADE = {"trade_id": "7", "order_id": "12", "created_at": 1711076847000, "side": "sell-short", "quantity": "40"}
TRADE |= {"price": "170.10", "running_position": "-40"}
POSITION = NAMES | {"symbol": "AAPL", "quantity": "-40", "average_cost": 170.1}
LOCATE = NAMES | {"symbol": "AAPL", "available": "900", "reserved": "60", "used": "40"}
PNL = NAMES | {"symbol": "AAPL", "quantity": "-40", "price": 169.9, "realized_pnl": 1.1, "unrealized_pnl": 8.0}


def pushed(kind, sequence=None, time=NOW, account=LABEL, **payload):
    message = {"timestamp": 1711076847030, "payload": {"type": kind, **payload}}
    body = json.dumps(message if sequence is None else message | {"sequence": sequence})
    return Frame(time, SOURCE, "ws", "wss://clearstreet.test/studio/v2/ws", body, tag=account)


def reply(path, body, asked_at=NOW):
    url = f"https://clearstreet.test/studio/v2/accounts{path}"
    return Frame(NOW, SOURCE, "rest", url, json.dumps(body), tag=request_tag(LABEL, asked_at))


REPLAYED = pushed("replay-complete")

FRAMES = [
    reply("", {"data": [NAMES | {"entity_id": "9", "name": "Core"}]}),
    reply(f"/{LABEL}", NAMES),
    pushed("subscribe-activity-ack", account_id="100000", success=True, details="Subscribed"),
    pushed("order-update", 1, data=ORDER),
    REPLAYED,
    pushed("order-update", 2, data={"order": ORDER | {"version": 3}}),
    pushed("trade-notice", 3, data=TRADE),
    pushed("position-update", 4, data=POSITION),
    pushed("buying-power-update", 5, data=NAMES | {"amount": 1000.5}),
    pushed("locate-inventory-update", 6, data=LOCATE),
    pushed("heartbeat"),
    pushed("error-notice", details="internal error"),
    reply("/100000/positions", {"data": [POSITION]}),
    reply("/100000/orders", {"data": [ORDER], "next_page_token": "next"}),
    reply("/100000/orders/12", {"order": ORDER}),
    reply("/100000/trades", {"data": [TRADE | {"symbol": "AAPL"}]}),
    reply("/100000/pnl-details", {"data": [PNL]}),
    reply("/100000/pnl-summary", NAMES | {"timestamp": 1711076847030, "equity": 250000.25, "net_pnl": 9.1}),
]
