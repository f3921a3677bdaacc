"""From starting the process until the first frame is read from the terminal: the overview with its pane titles, or the
blank screen of a Textual app with no widgets, in the same environment. The first launch of each is not counted.
"""

import os
import re
import subprocess
import tempfile

from tests.benchmarks.bench import interleaved
from tests.benchmarks.environments import OURS
from tests.benchmarks.programs import at_home
from tests.benchmarks.report import Row, compared, table, verdict
from tests.benchmarks.terminal import SIZE, running

NEEDS = (OURS,)
PRODUCT = (OURS.program("stabyl-tui"),), "Ladder"
EMPTY = (OURS.python, "-P", "-c", "from textual.app import App; App().run()"), " " * SIZE[0]
_TRACE_IMPORTS = {"PYTHONPROFILEIMPORTTIME": "1"}
_IMPORT = re.compile(r"import time: +(\d+) \| +\d+ \| +(\S+)")


async def first_frame(command, text, variables):
    """Returns the milliseconds, and what was written until then."""
    with running(command, variables) as terminal:
        return 1000 * (await terminal.shows(text, 0) - terminal.started), terminal.output.decode(errors="replace")


def imported_by_help(variables):
    environment = os.environ | variables | _TRACE_IMPORTS
    done = subprocess.run([*PRODUCT[0], "--help"], env=environment, capture_output=True, text=True, check=True)
    names = [name for _, name in _IMPORT.findall(done.stderr)]
    assert "Usage" in done.stdout and "tui.cli.main" in names, "`--help` was not traced"
    return names


async def extra_imports(variables):
    """What the first frame imports beyond the empty app, by package."""
    ours, empty = [
        _IMPORT.findall((await first_frame(*app, variables | _TRACE_IMPORTS))[1]) for app in (PRODUCT, EMPTY)
    ]
    common, packages = {name for _, name in empty}, {}
    for microseconds, name in ours:
        if name not in common:
            package = ".".join(name.split(".")[: 3 if name.startswith("tui.") else 1])
            packages[package] = packages.get(package, 0) + int(microseconds) / 1000
    slowest = sorted(packages.items(), key=lambda item: -item[1])[:20]
    rows = [("all", sum(packages.values())), *slowest]
    return table(("Import", "ms"), [(name, f"{spent:.1f}") for name, spent in rows])


async def measure(bench):
    taken = {PRODUCT: [], EMPTY: []}
    with tempfile.TemporaryDirectory() as home:
        variables = at_home(home)
        for app in interleaved(list(taken), 1 + bench.size(31, 5)):
            taken[app].append((await first_frame(*app, variables))[0])
        of_ui = [name for name in imported_by_help(variables) if re.match(r"(textual|tui\.ui)(\.|$)", name)]
        if bench.profile:
            bench.profiles["imports beyond an empty app's"] = await extra_imports(variables)
    return [
        compared("Launch to first frame", taken[PRODUCT][1:], "an empty Textual app", taken[EMPTY][1:], " ms", 1.5),
        Row("UI modules imported by `--help`", str(len(of_ui)), target="none", verdict=verdict(not of_ui)),
    ]
