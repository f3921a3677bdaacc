"""Runs the simulator as a child process, so that it takes no time from painting."""

import json
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from tui.model.errors import Failure


@contextmanager
def simulator_process() -> Iterator[dict[str, str]]:
    """Yields the variables that point at it. It ends when its input closes, even if we are killed."""
    # -P: a folder named `tui` where the user happens to be must not stand in for ours.
    command = [sys.executable, "-P", "-m", "tui.simulator.child"]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL) as child:
        try:
            line = child.stdout.readline() if child.stdout else b""
            if not line:
                raise Failure("The simulator did not start", "Run `stabyl-tui simulate` to see why.")
            yield json.loads(line)
        finally:
            child.kill()
