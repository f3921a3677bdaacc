import errno
import json
import os
import stat
import threading

import pytest

from tests.recording.samples import HEADER, START
from tests.recording.support import lines_of
from tui.model import events
from tui.model.errors import UserError
from tui.model.events import Source
from tui.model.frame import Frame
from tui.net import redaction
from tui.recording import scrub
from tui.recording import writer as writer_module
from tui.recording.writer import Writer

SOURCE = Source("stabyl", "market")
SECRET = 'pl4nted/s+cr"et=é'
PEM = "-----BEGIN PRIVATE KEY-----\nMC4CAQAwBQYDK2Vw/planted\nsecondplantedline\n-----END PRIVATE KEY-----"


@pytest.fixture(autouse=True)
def planted(monkeypatch):
    monkeypatch.setattr(redaction, "_secrets", {})
    redaction.remember(SECRET, PEM)


def frame(body="{}", url="wss://h/ws", **keys):
    return Frame(START, SOURCE, "ws", url, body, **keys)


def writer_at(path, accounts=False):
    return Writer(path, HEADER | {"t": START}, accounts)


def written(path, *frames, accounts=False):
    writer = writer_at(path, accounts)
    for one in frames:
        writer.put(one)
    writer.close()
    return lines_of(path)


@pytest.mark.parametrize("name", ["a.jsonl", "a.jsonl.gz"])
def test_a_file_holds_the_header_the_frames_and_an_end(tmp_path, name):
    lines = written(tmp_path / name, *(frame(f"\u2028 {n} \ud800") for n in range(1200)))
    assert [line["body"] for line in lines[1:-1]] == [f"\u2028 {n} \ud800" for n in range(1200)]
    assert (lines[0]["stabyl_tui_recording"], lines[-1]) == (1, {"t": START, "kind": "end"})


@pytest.mark.skipif(os.name != "posix", reason="modes and links")
def test_the_file_is_its_owners_and_nothing_is_overwritten(tmp_path):
    before = written(path := tmp_path / "a")
    assert stat.S_IMODE(path.stat().st_mode) == 0o600
    (link := tmp_path / "link").symlink_to(tmp_path / "elsewhere")
    for taken in (path, link):
        with pytest.raises(UserError, match="already exists"):
            writer_at(taken)
    assert (lines_of(path), (tmp_path / "elsewhere").exists()) == (before, False)


@pytest.mark.parametrize(
    "body",
    [
        f"refused {SECRET}",
        json.dumps({"msg": f"bad key {SECRET}"}),
        json.dumps({"msg": SECRET}).replace("/", "\\/").replace("+", "\\u002b"),
        json.dumps({"echo": json.dumps({"echo": json.dumps([SECRET])})}),
        json.dumps({"key": PEM}).replace("/", "\\/"),
        '{"listenKey": "never\\/planted"}',
        json.dumps({"sent": json.dumps({"signature": "planted", "access_token": "planted"})}),
        json.dumps({"url": "https://h/p?a=1&signature=planted"}).replace("&", "\\u0026"),
    ],
)
def test_a_secret_is_removed_however_json_spells_it(body):
    clean = scrub.without_secrets(body)
    assert "REDACTED" in clean
    assert not any(part in clean for part in ("pl4nted", "planted", "cr\\"))
    assert body.startswith("refused") or json.loads(clean)


def test_no_part_of_a_line_keeps_a_secret(tmp_path):
    reported = Frame(START, SOURCE, "event", event=events.VenueError(f"no such key {SECRET}"))
    lines = written(tmp_path / "a", frame(url="wss://me:planted@h/ws?token=planted", tag=SECRET), reported)
    assert (lines[1]["url"], lines[1]["tag"]) == ("wss://REDACTED@h/ws?token=REDACTED", "REDACTED")
    assert lines[2]["text"] == "no such key REDACTED"


def test_a_greeting_names_the_user_only_if_accounts_are_recorded(tmp_path):
    greeting = frame('{"type": "connected", "user_id": "u-77", "accountId": 12345, "id": 3}')
    kept = json.loads(written(tmp_path / "a", greeting)[1]["body"])
    assert kept == {"type": "connected", "user_id": "REDACTED", "accountId": "REDACTED", "id": 3}
    assert written(tmp_path / "b", greeting, accounts=True)[1]["body"] == greeting.body


def test_a_full_disk_stops_the_recording_with_one_message(tmp_path, monkeypatch):
    def fill_up(file, data):
        if file.tell():
            raise OSError(errno.ENOSPC, "No space left on device")
        file.write(data)

    monkeypatch.setattr(writer_module, "write_all", fill_up)
    writer, told = writer_at(path := tmp_path / "a"), []
    writer.tell_failure_to(told.append)
    writer.put(frame())
    writer.close()
    writer.put(frame())
    assert told == [f"Recording stopped: no space left on device. What {path} holds so far can be replayed."]


def test_a_stuck_disk_blocks_nobody_and_leaves_no_hole(tmp_path, monkeypatch):
    unstuck = threading.Event()
    monkeypatch.setattr(writer_module, "write_all", lambda file, data: unstuck.wait() and file.write(data))
    monkeypatch.setattr(writer_module, "MAX_WAITING_BYTES", 10_000)
    writer = writer_at(path := tmp_path / "a")
    for number in range(100):
        writer.put(frame(str(number)))
    failure = writer.failure
    unstuck.set()
    writer.close()
    assert "the disk cannot keep up" in failure
    assert [line["body"] for line in lines_of(path)[1:]] == [str(number) for number in range(33)]


def test_what_the_format_cannot_hold_stops_the_recording(tmp_path, monkeypatch):
    monkeypatch.setattr(writer_module, "MAX_LINE_BYTES", 1000)
    for name, odd in (("long", frame("x" * 1000)), ("unknown", Frame(START, SOURCE, "event", event=events.Pong()))):
        writer = writer_at(tmp_path / name)
        writer.put(odd)
        writer.close()
        assert writer.failure.startswith("Recording stopped")
        assert len(lines_of(tmp_path / name)) == 1
