import json
import os
import queue
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from filelock import FileLock

from tui.settings import state as state_module
from tui.settings.files import write_atomically
from tui.settings.state import MAX_GROUPINGS, State

VERSION_1 = Path(__file__).parent / "data" / "state-v1.json"


@pytest.fixture
def file(tmp_path):
    return Path(shutil.copy(VERSION_1, tmp_path / "state.json"))


def test_a_version_1_file_is_read(file):
    state = State.open(file.parent)
    assert (state.is_new, state.problems) == (False, [])
    assert state.watchlist == ["stabyl:USD/NGN", "binance:BTC/USDT"]
    assert state.alerts == {"a1": {"market": "stabyl:USD/NGN", "kind": "price", "level": "1650.50"}}
    assert (state.grouping("binance:BTC/USDT"), state.grouping("other")) == ("0.50", None)
    assert (state.get("theme", "dark"), state.get("theme", 7), state.get("absent")) == ("light", 7, None)


def test_changes_outlive_the_run_and_unknown_keys_are_kept(file):
    file.write_text(json.dumps(json.loads(file.read_text()) | {"later": [1]}), encoding="utf-16")
    state = State.open(file.parent)
    state.unwatch("stabyl:USD/NGN")
    state.watch("o2:FUEL/USDC")
    state.watch("stabyl:USD/NGN")
    state.watch("binance:BTC/USDT")
    state.remove_alert("a1")
    state.add_alert("a2", {"level": "1"})
    state.put("theme", "dark")
    state.close()
    for seen in (state, State.open(file.parent)):
        assert seen.watchlist == ["binance:BTC/USDT", "o2:FUEL/USDC", "stabyl:USD/NGN"]
        assert (seen.alerts, seen.get("theme")) == ({"a2": {"level": "1"}}, "dark")
    assert json.loads(file.read_text())["later"] == [1]


def test_nothing_is_written_in_memory_or_without_a_change(tmp_path, home):
    State.open(tmp_path / "state").close()
    state = State.open(None)
    state.watch("a")
    state.close()
    assert (state.is_new, state.watchlist) == (True, ["a"])
    assert [*tmp_path.iterdir(), *home.iterdir()] == []


def test_running_copies_keep_each_others_entries(tmp_path):
    script = """
import pathlib, sys
from tui.settings.state import State
state = State.open(pathlib.Path(sys.argv[1]))
input()
for number in range(20):
    state.watch(f"{sys.argv[2]}{number}")
    state.add_alert(f"{sys.argv[2]}{number}", {})
    state.close()
"""
    copies = [subprocess.Popen([sys.executable, "-c", script, tmp_path, name], stdin=subprocess.PIPE) for name in "ab"]
    for copy in copies:
        copy.stdin.write(b"\n")
        copy.stdin.close()
    assert [copy.wait() for copy in copies] == [0, 0]
    state = State.open(tmp_path)
    assert set(state.watchlist) == set(state.alerts) == {f"{name}{number}" for name in "ab" for number in range(20)}


def test_an_entry_removed_by_another_copy_does_not_come_back(file):
    first, second = State.open(file.parent), State.open(file.parent)
    first.remove_alert("a1")
    first.close()
    second.put("theme", "dark")
    second.close()
    assert State.open(file.parent).alerts == {}


def test_a_held_lock_delays_the_save_but_not_the_change(file, monkeypatch):
    monkeypatch.setattr(state_module, "LOCK_SECONDS", 0)
    state, problems = State.open(file.parent), queue.Queue()
    state.on_problem = problems.put
    with FileLock(file.with_suffix(".lock")):
        state.watch("a")
        assert "a" in state.watchlist
        assert "another copy" in problems.get(timeout=60)
    state.close()
    assert "a" in State.open(file.parent).watchlist


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b'{"version": 1, "watchl',
        b"\xff\xfe\xfd",
        b"[]",
        b"[" * 100_000,
        b'{"version": "1"}',
        b'{"version": 1, "watchlist": "abc"}',
        b'{"version": 1, "watchlist": [1]}',
        b'{"version": 1, "alerts": {"a": 1}}',
        b'{"version": 1, "values": null}',
    ],
    ids=range(10),
)
def test_a_damaged_file_is_set_aside_and_reported(file, content):
    file.write_bytes(content)
    state = State.open(file.parent)
    (kept,) = file.parent.glob("state.damaged-*")
    assert kept.read_bytes() == content
    assert kept.name in state.problems[0]
    state.watch("a")
    state.close()
    assert State.open(file.parent).watchlist == ["a"]


def test_damage_during_a_run_loses_nothing(file):
    state = State.open(file.parent)
    file.write_text("oops")
    state.watch("a")
    state.close()
    assert "damaged" in state.problems[0]
    assert State.open(file.parent).watchlist == ["stabyl:USD/NGN", "binance:BTC/USDT", "a"]


@pytest.mark.parametrize("already_running", [False, True])
def test_a_newer_version_is_never_overwritten(file, already_running):
    state = State.open(file.parent) if already_running else None
    file.write_text('{"version": 2, "watchlist": 5}')
    state = state or State.open(file.parent)
    state.watch("a")
    state.close()
    assert file.read_text() == '{"version": 2, "watchlist": 5}'
    assert "newer" in state.problems[0]


def test_a_folder_that_cannot_be_made_is_reported_once(file):
    state = State.open(file / "below-a-file")
    for key in "ab":
        state.watch(key)
        state.close()
    assert state.watchlist == ["a", "b"]
    assert ["this run only" in problem for problem in state.problems] == [True]


@pytest.mark.skipif(not hasattr(os, "setuid"), reason="needs POSIX permissions")
def test_a_read_only_folder_is_still_read(file):
    # Root ignores permissions, so the child gives it up once its imports are done.
    script = """
import filelock, os, pathlib
from tui.settings.logs import start_logging
from tui.settings.state import State
if os.getuid() == 0:
    os.setuid(65534)
state = State.open(pathlib.Path("."))
state.watch("a")
state.close()
print(len(state.watchlist), start_logging(str, pathlib.Path("log")), state.problems)
"""
    file.chmod(0o444)
    file.parent.chmod(0o555)
    output = subprocess.check_output([sys.executable, "-c", script], cwd=file.parent, text=True)
    file.parent.chmod(0o700)
    assert output.startswith("3 None ['Changes last for this run only")
    assert file.read_bytes() == VERSION_1.read_bytes()


def test_the_grouping_set_longest_ago_is_dropped(tmp_path):
    state = State.open(tmp_path)
    for market in [*range(MAX_GROUPINGS), 0, MAX_GROUPINGS]:
        state.set_grouping(str(market), "1")
    state.close()
    for seen in (state, State.open(tmp_path)):
        assert [seen.grouping(market) for market in "012"] == ["1", None, "1"]


def test_a_failed_write_leaves_the_old_file_and_no_draft(file, monkeypatch):
    def full_disk(_descriptor):
        raise OSError("no space")

    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match="no space"):
        write_atomically(file, "new")
    assert list(file.parent.iterdir()) == [file]
    assert file.read_bytes() == VERSION_1.read_bytes()
