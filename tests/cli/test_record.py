import json
import os
import subprocess
import time

import pytest

from tests.recording.samples import BTC
from tests.recording.support import played
from tests.support.program import PROGRAM, environment, run
from tui.model.errors import UserError


def test_a_recorded_snapshot_replays_to_what_it_printed(simulated, tmp_path, home):
    path = tmp_path / "run.jsonl.gz"
    targets = (BTC, "stabyl:USD/NGN", "stabyl", "toobit")
    live = run("--record", path, "--record-accounts", "snapshot", *targets, "--json", variables=simulated)
    replayed = run("replay", path, "--json")
    assert (live.returncode, live.stderr, replayed.returncode) == (0, "", 0)
    assert replayed.stderr == "SIMULATED: this is a recording of made-up markets.\n"
    assert json.loads(replayed.stdout) == json.loads(live.stdout)


def test_a_killed_recording_replays(simulated, tmp_path):
    def book_is_on_disk():
        try:
            return played(path).hub.market(BTC).health.live
        except UserError:
            return False

    command = [PROGRAM, "--record", str(path := tmp_path / "killed.jsonl.gz"), "stream", BTC]
    with subprocess.Popen(command, env=environment(simulated), stdout=subprocess.DEVNULL) as child:
        try:
            deadline = time.monotonic() + 60
            while not book_is_on_disk():
                assert time.monotonic() < deadline
                time.sleep(0.1)
        finally:
            child.kill()
    playback = played(path)
    assert playback.hub.market(BTC).health.live
    assert "cut off" in playback.reader.cursor.cut


@pytest.mark.skipif(os.name != "posix", reason="limits the size of files")
def test_a_write_that_fails_stops_the_recording_and_not_the_command(simulated, tmp_path):
    import resource

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))

    done = run("--record", tmp_path / "full", "snapshot", BTC, "--json", variables=simulated, preexec_fn=limit)
    assert (done.returncode, json.loads(done.stdout)["markets"][BTC]["status"]) == (0, "live")
    assert done.stderr.count("Recording stopped: file too large") == 1
    assert "cut off" in played(tmp_path / "full").reader.cursor.cut


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--record", "taken", "snapshot", BTC], "already exists"),
        (["--record", "no/folder", "snapshot", BTC], "Cannot create"),
        (["--record", "new", "keys", "list"], "nothing to record"),
        (["--record", "new", "replay", "taken"], "nothing to record"),
        (["--record-accounts", "snapshot", BTC], "Add --record FILE"),
    ],
)
def test_a_recording_that_cannot_be_made_is_refused_first(tmp_path, arguments, words):
    (tmp_path / "taken").write_text("mine")
    done = run(*arguments, cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert words in done.stderr
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"taken": "mine"}
