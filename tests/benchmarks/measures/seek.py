"""Seeks to random moments of a long recording, once it has been read through. This one runs on the checkout."""

import subprocess
import sys

from tests.benchmarks.report import Row, verdict

NEEDS = ()


async def measure(bench):
    command = [sys.executable, "-m", "tests.benchmarks.seek", str(bench.size(1_000_000, 20_000))]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.stdout and "Traceback" not in done.stderr, done.stdout + done.stderr
    recording, *figures = done.stdout.splitlines()
    result = verdict(done.returncode == 0)
    return [Row(f"Seek in a recording: {recording}", ". ".join(figures), target="slowest under 1 s", verdict=result)]
