"""The terminal as a user gets it: from a wheel, outside the checkout, through a pseudo-terminal."""

import re
import subprocess
import sys
from pathlib import Path

import psutil

from tests.support.program import PROGRAM, environment
from tests.support.ui_terminal import pseudo_terminal

ROOT = Path(__file__).parents[2]


def test_the_demo_runs_from_a_wheel_with_its_themes(tmp_path, monkeypatch):
    site = tmp_path / "site"
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    install = ["install", "--quiet", "--no-index", "--no-deps", "--no-compile", "--target", site]
    subprocess.run([sys.executable, "-m", "pip", *install, *tmp_path.glob("*.whl")], check=True)
    assert {path.name for path in (site / "tui/themes").iterdir()} == {
        path.name for path in (ROOT / "themes").iterdir()
    }
    # A change that only the installed copy has shows that it is the one running.
    (site / "tui/themes/light.toml").rename(site / "tui/themes/installed.toml")
    monkeypatch.chdir(tmp_path)
    variables = environment()
    variables["PYTHONPATH"] += f":{site}"
    command = [site / "bin/stabyl-tui", "--demo", "--theme", "installed"]
    with pseudo_terminal(command, (160, 48), variables) as terminal:
        terminal.until(lambda: re.search(r"Ladder.*live", terminal.text) and "SIMULATED" in terminal.text)
        terminal.send("/pepe")
        terminal.until(lambda: re.search(r"▸PEPE/USDT +binance", terminal.text))
        terminal.send("\r")
        terminal.until(lambda: "PEPE/USDT" in terminal.screen.display[0] and "live" in terminal.screen.display[0])
        for key, shown in zip("234567", ("Ladder", "Tape", "Candles", "Positions", "Flow", "Connections"), strict=True):
            terminal.send(key)
            terminal.until(lambda shown=shown: shown in "".join(terminal.screen.display[1:4]))
        simulators = psutil.Process(terminal.process.pid).children()
        terminal.send("q")
        assert terminal.wait() == 0 and terminal.modes() == terminal.modes_at_start
    assert len(simulators) == 1 and not simulators[0].is_running()


def test_an_unreachable_venue_shows_its_cause_a_countdown_and_the_demo(home):
    with pseudo_terminal([PROGRAM, "binance:btcusdt"], (160, 48), environment()) as terminal:
        for words in ("connection refused", "--demo"):
            terminal.until(words)
        terminal.until(lambda: re.search(r"in \d+ ?s", terminal.text))
        assert "SIMULATED" not in terminal.text
        terminal.send("\x03")
        assert terminal.wait() == 0
    assert "connection refused" in next(home.rglob("stabyl-tui.log")).read_text()
