"""What keeps the start quick and the frames steady. Each runs in a process of its own."""

import subprocess
import sys

COLLECTING = """
import gc, weakref
from tui.cli.collector import spare_loaded_code

class Node:
    pass

usual = gc.get_threshold()
spare_loaded_code()
import tui.ui.app
filler = [[] for _ in range(200_000)]
assert gc.get_threshold() == usual
assert not any(one is tui.ui.app.TerminalApp for one in gc.get_objects())
node = Node()
node.cycle, held = node, weakref.ref(node)
del node
filler += [[] for _ in range(5_000)]
assert held() is None
"""

FIRST_FRAME = """
import sys
import tui.cli.main, tui.cli.terminal, tui.workers.engine, tui.ui.app, tui.ui.screens.overview
print(*sys.modules)
"""


def run(code):
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_collector_leaves_loaded_code_alone_and_still_frees_cycles():
    run(COLLECTING)


def test_the_first_frame_loads_no_network_library_chart_or_table():
    loaded = set(run(FIRST_FRAME).split())
    assert "tui.ui.ladder.pane" in loaded
    later = {"pydantic", "aiohttp", "websockets", "keyring", "tui.ui.charts.candle_chart", "tui.ui.tables.columns"}
    assert not loaded & later
