"""Each program runs in a 160x48 pseudo-terminal with its default settings and five watched markets, and no account key.
The market on screen has 1,000 levels a side, 300 candles and 500 past trades. Twenty times a second it has ten level
changes, a trade and a ticker: in Binance's form for stabyl-tui, with four candle updates a second, and in Coinbase's
for crypto-terminal. Each round is a new process. A repaint is one synchronised update that is not empty, and may be
of one pane only: crypto-terminal redraws its book four times a second. Afterwards an emulator checks that the screen
moved in every second, and ended on the true top ten levels of each side.
"""

from tests.benchmarks.environments import OURS, TERMINAL_PEER
from tests.benchmarks.load import side_by_side
from tests.benchmarks.programs import PEER
from tests.benchmarks.report import compared

NEEDS = (OURS, TERMINAL_PEER)


def usage_rows(when, ours, theirs):
    cpu, repaints = ([[getattr(run, name) for run in runs] for runs in (ours, theirs)] for name in ("cpu", "repaints"))
    return [
        compared(f"CPU {when}, of one core", cpu[0], PEER.name, cpu[1], "%", at_most=0.25),
        compared(f"Repaints a second {when}", repaints[0], PEER.name, repaints[1], ""),
    ]


async def measure(bench):
    return usage_rows("under load", *await side_by_side(bench))
