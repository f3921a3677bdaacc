import json
import os
from pathlib import Path

import pytest

from tests.recording.samples import BTC, HEADER, as_bytes, capture, save
from tests.support.program import PROGRAM, environment, run

KEPT = Path(__file__).parent.parent / "recording" / "data" / "version-1.jsonl.gz"


def test_a_simulated_recording_says_so():
    done = run("replay", KEPT, "--json", "--depth", 2)
    state = json.loads(done.stdout)
    assert (done.returncode, state["simulated"], len(state["markets"][BTC]["bids"])) == (0, True, 2)
    assert done.stderr.startswith("SIMULATED")


def test_a_cut_off_file_plays_from_a_pipe_and_says_where_it_ends():
    done = run("replay", "/dev/stdin", "--json", stdin=None, input=as_bytes(capture())[:-30].decode())
    assert (done.returncode, json.loads(done.stdout)["markets"][BTC]["bids"]) == (0, [["99.99", "9"]])
    assert "cut off in line 12" in done.stderr


def test_bad_lines_are_listed_and_the_state_is_still_printed(tmp_path):
    done = run("replay", save(tmp_path / "bad", [*capture(), *[b"{"] * 12]), "--json")
    assert (done.returncode, json.loads(done.stdout)["markets"][BTC]["status"]) == (1, "unverified")
    assert "line 13: it is not JSON" in done.stderr
    assert "12 bad lines in all" in done.stderr


@pytest.mark.parametrize(
    ("lines", "options", "words"),
    [
        ([{"stabyl_tui_recording": 7}], [], "newer format (version 7)"),
        ([HEADER], ["--speed", "nan"], "from 0.25 to 100"),
        ([HEADER], [], "For scripts, add --json"),
    ],
)
def test_what_cannot_be_played_is_refused(tmp_path, lines, options, words):
    done = run("replay", save(tmp_path / "a", lines), *options)
    assert (done.returncode, done.stdout) == (2, "")
    assert words in done.stderr


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_it_plays_in_a_real_terminal_and_saves_nothing(home):
    from tests.support.ui_terminal import pseudo_terminal

    with pseudo_terminal([PROGRAM, "replay", str(KEPT), "--speed", "100"], (140, 40), environment()) as terminal:
        for text in ("REPLAY", "SIMULATED", "■ ended", "stabyl USD/NGN", "FUEL/USDC"):
            terminal.until(text)
        terminal.send("]q")
        assert terminal.wait() == 0
    assert [path for path in home.rglob("*") if path.is_file()] == []
