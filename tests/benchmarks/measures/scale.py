"""The load of `cpu`, with a ticker a second for each other watched market. The usual size is 1,000 levels a side and
10 watched markets. The cost of a frame is all the CPU time over the number of repaints. A delta is timed as in
`decode`.
"""

from collections import defaultdict

from tests.benchmarks.bench import interleaved
from tests.benchmarks.decoding import LIVE, generated, race
from tests.benchmarks.environments import OURS
from tests.benchmarks.load import under_load
from tests.benchmarks.programs import STABYL_TUI
from tests.benchmarks.report import compared
from tests.benchmarks.session import markets

NEEDS = (OURS,)
USUAL, DEEP, WIDE = (1000, 10), (10_000, 10), (1000, 100)


async def measure(bench):
    cpu, frame = defaultdict(list), defaultdict(list)
    for size in interleaved((USUAL, DEEP, WIDE), bench.size(2, 1)):
        levels, watched = size
        title = f"{levels:,} levels and {watched} markets"
        usage = await under_load(bench, STABYL_TUI, bench.size(4, 3), title, markets(watched, levels=levels))
        cpu[size].append(usage.cpu)
        frame[size].append(10 * usage.cpu / usage.repaints)
    workloads = {name: generated(levels, 1000) for name, (levels, _) in (("usual", USUAL), ("deep", DEEP))}
    delta = await race(OURS, workloads, [LIVE], bench.size(7, 3))
    return [
        compared("Cost of a frame, 10,000 levels a side", frame[DEEP], "1,000 levels", frame[USUAL], " ms", 2),
        compared(
            "Cost of a delta, 10,000 levels a side", delta["deep"][LIVE], "1,000 levels", delta["usual"][LIVE], " µs", 2
        ),
        compared("CPU with 100 watched markets", cpu[WIDE], "10 markets", cpu[USUAL], "%", 2),
    ]
