"""All that each program writes to the terminal in the runs of `cpu`."""

from tests.benchmarks.environments import OURS, TERMINAL_PEER
from tests.benchmarks.load import side_by_side
from tests.benchmarks.programs import PEER
from tests.benchmarks.report import compared

NEEDS = (OURS, TERMINAL_PEER)


async def measure(bench):
    ours, theirs = ([run.kilobytes for run in runs] for runs in await side_by_side(bench))
    return [compared("Written to the terminal under load", ours, PEER.name, theirs, " kB/s", at_most=0.5)]
