"""Where stabyl-tui's time goes, by sampling it with py-spy."""

import asyncio
import signal
import tempfile
from collections import Counter
from contextlib import asynccontextmanager
from pathlib import Path

from tests.benchmarks.environments import OURS
from tests.benchmarks.report import table

_SHOWN = 25


@asynccontextmanager
async def sampling(bench, title, pid):
    """Only time spent holding the interpreter is counted. A later profile of the same title replaces an earlier one."""
    if not bench.profile:
        yield
        return
    with tempfile.TemporaryDirectory() as folder:
        stacks = Path(folder) / "stacks"
        options = ("--format", "raw", "--nolineno", "--nonblocking", "--gil", "--rate", "500", "--output", stacks)
        pipes = {"stdout": asyncio.subprocess.PIPE, "stderr": asyncio.subprocess.STDOUT}
        spy = await asyncio.create_subprocess_exec(OURS.program("py-spy"), "record", "-p", str(pid), *options, **pipes)
        try:
            yield
        finally:
            if spy.returncode is None:
                spy.send_signal(signal.SIGINT)
            said, _ = await spy.communicate()
        text = stacks.read_text() if stacks.exists() else ""
        bench.profiles[title] = summary(text) if text else f"py-spy took no samples: {said.decode().strip()}"


def summary(stacks):
    own, within = Counter(), Counter()
    for line in stacks.splitlines():
        stack, _, samples = line.rpartition(" ")
        # Generated code, such as a named tuple's constructor, counts for its caller.
        functions = [name for name in stack.split(";") if not name.endswith("(<string>)")] or [stack]
        own[functions[-1]] += int(samples)
        within.update(dict.fromkeys(functions, int(samples)))
    total = own.total()
    callers = [(name, samples) for name, samples in within.most_common() if "(tui/" in name and "/cli/" not in name]
    rows = [
        [cell for name, samples in pair for cell in (f"{samples / total:.1%}", f"`{name}`")]
        for pair in zip(own.most_common(_SHOWN), callers, strict=False)
    ]
    return f"{total:,} samples.\n\n" + table(("Share", "In itself", "Share", "With what it calls"), rows)
