"""The format is a promise: these lines must be read, and written, by every later release."""

import ast
import json
from dataclasses import fields
from decimal import Decimal
from pathlib import Path

import pytest

import tui
from tests.recording.support import played, public_state
from tui.model import events
from tui.model.account import Fill
from tui.model.events import Source
from tui.model.frame import Frame
from tui.model.market import Market, Want
from tui.model.status import Health, Status
from tui.recording.account_rows import KEYS, read_rows, write_rows
from tui.recording.event_lines import BY_EVENT, BY_NAME
from tui.recording.frame_lines import from_line, to_line

DATA = Path(__file__).parent / "data"
KEY = "o2:A/B"
TIME = 1790000000.1234567
HEALTH = Health(Status.STALE, "cut", "Wait.", 5.5)
HEALTH_KEYS = {"state": "stale", "cause": "cut", "remedy": "Wait.", "retry_at": 5.5}
LISTED = Market("o2", "A/B", "0x1", "A", "B", Decimal("0.010"), extra={"scale": "9"})
LISTED_KEYS = {"symbol": "A/B", "native": "0x1", "base": "A", "quote": "B", "kind": "spot", "extra": {"scale": "9"}}
WANTED = {"market": KEY, "book": True, "trades": False, "intervals": ["1m"], "older": {"interval": "1m", "before": 9.0}}
MEASURED = {"round_trip": 0.1, "lag": None, "clock_offset": -0.2, "budget_used": 3, "budget_limit": 9}
LINES = {
    "open": (events.Connected(), {}),
    "close": (events.Disconnected(), {}),
    "link": (events.LinkChanged(HEALTH, False), HEALTH_KEYS | {"configured": False}),
    "measured": (events.LinkMeasured(0.1, None, -0.2, 3, 9, 7.0), MEASURED | {"paused_until": 7.0}),
    "error": (events.VenueError("busy"), {"text": "busy"}),
    "markets": (
        events.MarketsListed([LISTED]),
        {"markets": [LISTED_KEYS | {"tick": "0.010", "step": None, "contract_size": None}]},
    ),
    "watching": (events.Watching({KEY: Want(True, False, frozenset({"1m"}), ("1m", 9.0))}), {"markets": [WANTED]}),
    "note": (events.Note(KEY, "trades", "none"), {"market": KEY, "channel": "trades", "text": "none"}),
    "resync": (events.Resync(KEY, "gap", Status.UNVERIFIED), {"market": KEY, "cause": "gap", "state": "unverified"}),
    "book_unavailable": (events.BookUnavailable(KEY, HEALTH), {"market": KEY} | HEALTH_KEYS),
    "stream_stopped": (events.StreamStopped(KEY, "book", "mute"), {"market": KEY, "channel": "book", "cause": "mute"}),
    "load_started": (events.LoadStarted(TIME), {"as_of": TIME}),
    "open_orders": (
        events.OpenOrdersListed(frozenset({("spot", KEY, "7")}), "spot"),
        {"orders": [["spot", KEY, "7"]], "account": "spot"},
    ),
    "table_note": (events.TableNoted("fills", "refused"), {"table": "fills", "text": "refused"}),
    "account_dropped": (events.AccountDropped(), {}),
    "history_covered": (events.HistoryCovered("a week"), {"text": "a week"}),
    "held_orders": (events.OrdersUpdate([], history=True), {"rows": []}),
    "held_fills": (events.FillsUpdate([], history=True), {"rows": []}),
    "held_positions": (events.PositionsUpdate([]), {"rows": []}),
    "held_balances": (events.BalancesUpdate([]), {"rows": []}),
    "held_activity": (events.ActivityUpdate([]), {"rows": []}),
}


@pytest.mark.parametrize("kind", BY_NAME)
def test_each_kind_of_line_keeps_its_keys(kind):
    event, keys = LINES[kind]
    frame = Frame(TIME, Source("o2", "account"), "event", event=event)
    line = {"t": TIME, "kind": kind, "venue": "o2", "role": "account", **keys}
    assert json.loads(json.dumps(to_line(frame, accounts=True))) == line
    assert from_line(line) == frame


def test_an_accounts_rows_keep_every_field():
    for record, keys in KEYS.items():
        assert set(keys) == {field.name for field in fields(record)}
    fill = Fill("7", None, KEY, TIME, "buy", Decimal("1.50"), Decimal("1E-9"), Decimal("-0.1"), "B", False)
    line = json.loads(json.dumps(write_rows([fill])))
    assert (line["rows"][0]["price"], line["rows"][0]["quantity"]) == ("1.50", "0.000000001")
    assert read_rows(line, Fill) == [fill]


def test_wire_traffic_is_kept_as_it_came():
    frame = Frame(
        TIME, Source("toobit", "account"), "rest", "https://h/p?a=1", '{"p": 1.10, "u": "a\\/b"}', 429, "spot"
    )
    line = to_line(frame, accounts=True)
    assert line == {
        **{"t": TIME, "kind": "rest", "venue": "toobit", "role": "account"},
        **{"url": frame.url, "status": 429, "tag": "spot", "body": frame.body},
    }
    assert from_line(json.loads(json.dumps(line))) == frame


def test_the_manual_describes_every_kind_and_key():
    manual = (Path(tui.__file__).parent.parent / "docs" / "recording.md").read_text(encoding="utf-8")
    for kind, (_, keys) in LINES.items():
        (row,) = [row for row in manual.splitlines() if row.startswith(f"| `{kind}` |")]
        assert [key for key in keys if f"`{key}`" not in row] == []


def _reported_events():
    """The name of whatever is passed to a `report(...)` or as a frame's `event=`, with the place."""
    root = Path(tui.__file__).parent
    for path in [*(root / "venues").rglob("*.py"), *(root / "workers").rglob("*.py")]:
        for call in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(call, ast.Call):
                passed = [keyword.value for keyword in call.keywords if keyword.arg == "event"]
                passed += call.args if ast.unparse(call.func).endswith(".report") else []
                for made in passed:
                    name = ast.unparse(made.func if isinstance(made, ast.Call) else made).removeprefix("events.")
                    yield name, f"{path.relative_to(root).as_posix()}"


def test_the_format_can_hold_every_event_that_a_client_reports():
    reported = set(_reported_events()) - {("event", "venues/common/client.py")}
    holdable = {event.__name__ for event, kind in BY_EVENT.items() if not kind.name.startswith("held_")}
    assert {"Connected", "MarketsListed", "LinkChanged"} <= {name for name, _ in reported}
    assert {(name, place) for name, place in reported if name not in holdable} == set()


def _within(expected, actual):
    """Later releases may add keys."""
    if isinstance(expected, dict):
        return {key: _within(held, actual.get(key)) for key, held in expected.items()}
    if isinstance(expected, list) and len(expected) == len(actual):
        return [_within(*pair) for pair in zip(expected, actual, strict=True)]
    return actual


def test_a_version_1_recording_of_all_five_venues_still_replays():
    expected = json.loads((DATA / "version-1.expected.json").read_text(encoding="utf-8"))
    playback = played(DATA / "version-1.jsonl.gz")
    assert (len(expected["markets"]), len(expected["accounts"])) == (4, 5)
    state = public_state(playback.hub, depth=5)
    for market in state["markets"].values():
        market |= {"trades": market["trades"][-5:], "candles": market["candles"][-3:]}
    assert _within(expected, state) == expected
    assert (playback.reader.cursor.cut, playback.tally.bad_lines.count, playback.tally.undecoded.count) == ("", 0, 0)
