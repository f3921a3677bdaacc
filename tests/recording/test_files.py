"""Reading: every spelling of a good file, and every kind of bad one."""

import gzip
import json
import math
import tracemalloc
import zlib
from decimal import Decimal

import pytest

from tests.recording.samples import BTC, HEADER, START, as_bytes, capture, diff, event, save, snapshot
from tests.recording.support import played, public_state
from tui.model.errors import UserError
from tui.model.status import Status
from tui.recording import lines as lines_module
from tui.recording.playback import Playback

PLAIN = as_bytes(capture())
SPELLINGS = {
    "gzip under any name": gzip.compress(PLAIN),
    "gzip in two parts, padded": gzip.compress(PLAIN[:700]) + b"\0" * 9 + gzip.compress(PLAIN[700:]) + b"\0" * 9,
    "byte-order mark": b"\xef\xbb\xbf" + PLAIN,
    "byte-order mark inside gzip": gzip.compress(b"\xef\xbb\xbf" + PLAIN),
    "CRLF": PLAIN.replace(b"\n", b"\r\n"),
    "blank lines": b"\n \n" + PLAIN.replace(b"\n", b"\n\r\n\t\n"),
    "no last line break": PLAIN.rstrip(),
    "a bare header": as_bytes([HEADER, *capture()]),
    "a header and venues": as_bytes([HEADER, *(line | {"venue": "binance", "later": 1} for line in capture())]),
}


@pytest.mark.parametrize("data", SPELLINGS.values(), ids=SPELLINGS)
def test_the_spelling_of_a_file_makes_no_difference(tmp_path, data):
    (path := tmp_path / "capture.txt").write_bytes(data)
    playback = played(path)
    market = public_state(playback.hub)["markets"][BTC]
    assert (market["status"], market["bids"], market["sequence"]) == ("live", [["99.99", "10"]], 10)
    assert (playback.reader.cursor.cut, playback.tally.bad_lines.count) == ("", 0)


def test_a_plain_file_cut_in_a_line_plays_up_to_it(tmp_path):
    (path := tmp_path / "cut").write_bytes(PLAIN[:-30])
    playback = played(path)
    assert playback.reader.cursor.cut == "it is cut off in line 12"
    assert (playback.hub.market(BTC).book.sequence, playback.tally.bad_lines.count) == (9, 0)


def test_a_gzip_file_cut_anywhere_plays_every_whole_line(tmp_path):
    packed = gzip.compress(as_bytes(capture(60)))
    for size in range(len(packed) // 2, len(packed), 13):
        (path := tmp_path / "cut").write_bytes(packed[:size])
        text = zlib.decompressobj(31).decompress(packed[:size])
        playback = played(path)
        assert "cut off" in playback.reader.cursor.cut
        assert playback.hub.market(BTC).book.sequence == text.count(b'}}"}')


def test_damaged_gzip_is_named(tmp_path):
    (path := tmp_path / "damaged").write_bytes(gzip.compress(PLAIN) + b"this is not gzip")
    assert played(path).reader.cursor.cut == "it is cut off after line 12 (its compressed data is damaged)"


def test_the_programs_own_file_is_cut_unless_it_has_its_end_line(tmp_path):
    lines = [HEADER | {"program": "stabyl-tui 0.1.0"}, *capture()]
    assert played(save(tmp_path / "cut", lines)).reader.cursor.cut == "it is cut off after line 13"
    assert played(save(tmp_path / "whole", [*lines, {"t": START, "kind": "end"}])).reader.cursor.cut == ""


GOOD = diff(3, 3)
BAD_LINES = [
    (b"{broken", "it is not JSON"),
    (b"[" * 100_000, "it is not JSON"),
    (b"[1]", "it is not a JSON object"),
    (b'{"t": "\xff"}', "it is not UTF-8 text"),
    (GOOD | {"t": math.nan}, "`t` must be a time in Unix seconds"),
    (GOOD | {"t": START * 1000}, "`t` must be a time in Unix seconds"),
    (GOOD | {"t": True}, "`t` must be a time in Unix seconds"),
    (GOOD | {"body": {}}, "`body` must be text"),
    (GOOD | {"url": None}, "`url` is missing"),
    (GOOD | {"kind": "\x1b[2J"}, "'�[2J' is no kind of line"),
    (GOOD | {"venue": ["binance"]}, "`venue` must be one of stabyl, binance, toobit, o2, clearstreet"),
    (GOOD | {"role": ["x"]}, "`role` must be one of market, account"),
    (GOOD | {"url": "wss://example.com"}, "it names no `venue`, and its host belongs to none"),
    (event(3, "link", state="fine"), "`state` must be one of connecting, syncing, live, unverified, stale, offline"),
    (event(3, "markets", markets=[{}]), "a `markets` line lacks some of its keys"),
    (event(3, "watching", markets=[1]), "a `watching` line lacks some of its keys"),
    (event(3, "resync", market="nowhere:X", state="stale"), "`market` must be a market of binance"),
    (event(3, "measured", lag=math.inf), "`lag` must be a number"),
]


@pytest.mark.parametrize(("line", "problem"), BAD_LINES, ids=[problem for _, problem in BAD_LINES])
def test_a_bad_line_is_reported_by_number_and_the_rest_plays(tmp_path, line, problem):
    lines = capture()
    playback = played(save(tmp_path / "bad", [*lines[:4], b"", line, *lines[4:]]))
    assert playback.tally.bad_lines.first == [f"line 6: {problem}"]
    assert playback.hub.market(BTC).book.sequence == 10


def test_no_book_is_live_between_a_bad_line_and_its_next_snapshot(tmp_path):
    path = save(tmp_path / "bad", [*capture(), b"{", diff(11, 11), snapshot(12, 11)])
    health = played(path, START + 11).hub.market(BTC).health
    assert (health.status, health.cause) == (Status.UNVERIFIED, "line 13 of the recording is unreadable")
    assert played(path).hub.market(BTC).health.live


def test_a_message_that_cannot_be_decoded_is_told_by_its_line(tmp_path):
    playback = played(save(tmp_path / "odd", [*capture(), diff(11, 11, [["99.99", "lots"]])]))
    assert playback.tally.undecoded.first[0].startswith("line 13: unreadable frame")
    assert playback.hub.market(BTC).health.status is Status.STALE


def test_a_clock_that_was_set_back_never_turns_the_replay_back(tmp_path):
    playback = played(save(tmp_path / "jump", [*capture(), diff(-500, 11, [["99.99", "7"]])]), START + 10)
    assert (playback.tally.time, playback.hub.market(BTC).book.bids.top(1)) == (START + 10, [(Decimal("99.99"), 7)])


REFUSED = {
    "is empty": b"\n\n",
    "line 1 is no header or frame": b"time,price\n1,2\n",
    "line 2 is no header or frame": b'\n{"name": "something else"}\n',
    "Save it again as UTF-8": PLAIN.decode().encode("utf-16"),
    "not UTF-8": b"\x89PNG\r\n",
    "compressed data is damaged": b"\x1f\x8b" + b"x" * 50,
    r"newer format \(version 2\).*Upgrade": as_bytes([{"stabyl_tui_recording": 2}]),
    "'1' is no format version": as_bytes([{"stabyl_tui_recording": "1"}]),
    "venue settings cannot be read": as_bytes([HEADER | {"venues": {"binance": {"options": {"depth": []}}}}]),
}


@pytest.mark.parametrize(("words", "data"), REFUSED.items(), ids=REFUSED)
def test_what_is_no_recording_is_refused(tmp_path, words, data):
    (path := tmp_path / "other").write_bytes(data)
    with pytest.raises(UserError, match=words):
        Playback(path)


def test_a_missing_file_and_a_folder_are_refused(tmp_path):
    for path in (tmp_path / "missing", tmp_path):
        with pytest.raises(UserError, match="Cannot read"):
            Playback(path)


def test_a_line_over_the_limit_is_refused_without_being_read(tmp_path, monkeypatch):
    monkeypatch.setattr(lines_module, "MAX_LINE_BYTES", 2**20)
    (path := tmp_path / "bomb").write_bytes(gzip.compress(PLAIN + b"x" * 2**25, 1))
    reader = played(path).reader
    assert reader.lines.place.unpacked < 2**21
    with pytest.raises(UserError, match="line 13 is over the limit of 40 MiB"):
        reader.raise_if_refused()


def test_memory_does_not_grow_with_the_length_of_the_file(tmp_path):
    def peak(seconds):
        # Few distinct sizes, since the caches of parsed text are bounded but too large to fill here.
        diffs = [diff(n, n, [["99.99", str(1 + n % 7)]]) for n in range(1, seconds + 1)]
        lines = [line | {"role": "market", "t": START} for line in capture(0) + diffs]
        path = save(tmp_path / str(seconds), lines)
        tracemalloc.start()
        try:
            assert played(path).hub.market(BTC).book.sequence == seconds
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(10)  # Loads the decoder.
    assert peak(5000) < peak(1500) + 100_000


@pytest.mark.parametrize("name", ["binance-2021-08-14", "binance-us-2021-10-12"])
def test_real_captures_give_their_expected_books(captures, name):
    expected = json.loads((captures / "binance" / f"{name}.expected.json").read_text())
    hub = played(captures / "binance" / f"{name}.jsonl.gz").hub
    markets = {hub.definition(key).native: state for key, state in public_state(hub)["markets"].items()}
    assert markets.keys() == expected.keys()
    for symbol, book in expected.items():
        state = markets[symbol]
        assert (state["status"], state["sequence"]) == ("live", book["last_update_id"])
        assert (state["bids"][:20], state["asks"][:20]) == (book["bids"], book["asks"])
        assert len(state["trades"]) == book["trades"]
