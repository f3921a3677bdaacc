"""Clear Street's REST reads."""

from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from http import HTTPStatus
from typing import TYPE_CHECKING
from urllib.parse import unquote

from tui.simulator.calls import Call, Json, Refusal, milliseconds, whole_number
from tui.simulator.clearstreet import pnl
from tui.simulator.clearstreet.blotter import ENTITY_ID, Blotter

if TYPE_CHECKING:
    from tui.simulator.clearstreet.face import ClearStreetFace

USUAL_ROWS, MOST_ROWS = 25, 2000


def problem(status: int, detail: str) -> Refusal:
    body = {"type": "about:blank", "title": HTTPStatus(status).phrase, "status": status, "detail": detail}
    return Refusal(status, body)


def _integer(call: Call, name: str, default: int) -> int:
    if (number := whole_number(call.query.get(name, default))) is None:
        raise problem(400, f"{name} must be a whole number")
    return number


def _page(face: "ClearStreetFace", call: Call, rows: Mapping[str, Json]) -> Json:
    """Assumed: rows run oldest first. A token names the row before its page, and needs encoding."""
    size, keys = _integer(call, "page_size", USUAL_ROWS), list(rows)
    if not 1 <= size <= MOST_ROWS:
        raise problem(400, f"page_size must be from 1 to {MOST_ROWS}")
    if token := call.query.get("page_token"):
        if (after := token.removeprefix("a+/=")) == token or after not in rows:
            raise problem(400, "page_token is not valid")
        keys = keys[keys.index(after) + 1 :]
    keys = [key for key in keys if rows[key]]
    page = keys[:size]
    more = len(keys) > size or (page and face.forms.endless_pages)
    return {"data": [rows[key] for key in page]} | ({"next_page_token": f"a+/={page[-1]}"} if more else {})


def _describe(blotter: Blotter) -> Json:
    return blotter.names | {"entity_id": ENTITY_ID, "name": blotter.account.name}


def _stamp(call: Call) -> Json:
    return {"timestamp": milliseconds(call.time), "entity_id": ENTITY_ID}


def _orders(face: "ClearStreetFace", call: Call, blotter: Blotter) -> dict[str, Json]:
    start, end = _integer(call, "from", 0), _integer(call, "to", 10**15)
    return {key: row for key, row in blotter.orders.items() if start <= row["created_at"] <= end}


def _trades(face: "ClearStreetFace", call: Call, blotter: Blotter) -> dict[str, Json]:
    return {key: face.shaped("trade-notice", row) for key, row in blotter.trades.items()}


def _positions(face: "ClearStreetFace", call: Call, blotter: Blotter) -> dict[str, Json]:
    """A hidden row stays as an empty one, as a page token may still name it."""
    flat = face.forms.flat_positions
    return {symbol: blotter.position(symbol) if size or flat else {} for symbol, size in blotter.running.items()}


def _summary(face: "ClearStreetFace", call: Call, blotter: Blotter) -> Json:
    return _stamp(call) | blotter.names | pnl.summary([blotter], face.market)


def _details(face: "ClearStreetFace", call: Call, blotter: Blotter) -> Json:
    return {"data": [_stamp(call) | pnl.detail(blotter, face.market(symbol)) for symbol in blotter.running]}


def _holdings(face: "ClearStreetFace", call: Call, blotter: Blotter) -> Json:
    today = int(f"{datetime.fromtimestamp(call.time, UTC):%Y%m%d}")
    if _integer(call, "date", today) != today:
        raise problem(404, "the simulator keeps today's holdings only")
    rows = [pnl.holding(blotter, symbol) for symbol in blotter.running]
    equity = pnl.summary([blotter], face.market)["sod_equity"]
    return blotter.names | {"data": rows, "date": today, "sod_equity": equity, "timestamp": milliseconds(call.time)}


Read = Callable[["ClearStreetFace", Call, Blotter], Json]
LISTS: dict[str, Read] = {"orders": _orders, "trades": _trades, "positions": _positions}
REPORTS: dict[str, Read] = {"pnl-summary": _summary, "pnl-details": _details, "holdings": _holdings}


def answer(face: "ClearStreetFace", call: Call, path: str) -> Json:
    parts = [unquote(part) for part in path.split("/")]
    if parts == ["accounts"]:
        return {"data": [_describe(blotter) for blotter in face.blotters]}
    if parts == ["entities", ENTITY_ID, "pnl-summary"]:
        return _stamp(call) | pnl.summary(face.blotters, face.market)
    if parts[0] != "accounts":
        raise problem(404, "unknown route")
    # Assumed: only the account's own route takes its number in place of its id.
    blotter = next((b for b in face.blotters if parts[1] == b.id or parts[1:] == [b.number]), None)
    if blotter is None:
        raise problem(404, "account not found")
    match parts[2:]:
        case []:
            return _describe(blotter)
        case [name] if name in REPORTS:
            return REPORTS[name](face, call, blotter)
        case [name] if name in LISTS:
            return _page(face, call, LISTS[name](face, call, blotter))
        case [name, key] if name in LISTS and (row := LISTS[name](face, call, blotter).get(key)):
            return {"order": row} if name == "orders" else row
        case ["inventories", symbol] if symbol in face.markets:
            return blotter.locates(symbol)
    raise problem(404, "not found")
