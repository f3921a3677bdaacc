"""Binance depth frames go from text to a book, and the top 50 levels of each side are read once every 20 frames. All
run in one process, in turns, with snapshots loaded before the clock starts. stabyl-tui is entered where its socket
hands over a frame, so its checks for lag and dead streams are included; what it samples once a second for the charts
is hardly counted, since a pass is shorter than that. ccxt.pro is entered through its client's message handler, with
orjson, and cryptofeed through `message_handler`. ccxt holds floats, and the others are exact. Every read and the final
books must be equal. Of the captures only depth frames are used, since stabyl-tui does not subscribe to book tickers.
"""

from pathlib import Path
from statistics import median

from tests.benchmarks.decoding import LIVE, PEERS, PIPELINE, captured, generated, race
from tests.benchmarks.environments import DECODERS
from tests.benchmarks.report import Row, compared, spread

NEEDS = (DECODERS,)


def rows(title, taken):
    faster, slower = sorted(PEERS, key=lambda name: median(taken[name]))
    row = compared(f"Frame to book: {title}", taken[LIVE], faster, taken[faster], " µs", at_most=0.5)
    return [
        row._replace(beside=f"{row.beside}; {slower}: {spread(taken[slower], ' µs')}"),
        compared("The same, `Pipeline.feed` alone", taken[PIPELINE], faster, taken[faster], " µs"),
    ]


async def measure(bench):
    files = sorted(Path(bench.captures).glob("binance/*.jsonl.gz")) if bench.captures else []
    workloads = {f"the capture {path.name.partition('.')[0]}": captured(path) for path in files}
    workloads["40-level diffs into 5,000 levels a side"] = generated(5000, 2000)
    taken = await race(DECODERS, workloads, [LIVE, PIPELINE, *PEERS], bench.size(61, 5))
    if bench.profile:
        bench.profiles |= await race(DECODERS, workloads, [LIVE], 5, profile=True)
    absent = [] if files else [Row("Frame to book: real captures", "", verdict="not run: give `--captures`")]
    return [*absent, *(row for title in workloads for row in rows(title, taken[title]))]
