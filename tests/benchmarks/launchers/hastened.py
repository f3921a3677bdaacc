"""Starts stabyl-tui with its stores on the clock of the trades, so that hours of history can build up in seconds.

On SIGUSR1 it writes, to the file in the first argument, which buffers of the market in the second are full.
"""

import json
import re
import signal
import sys
from pathlib import Path

from tui.cli.main import main
from tui.stores import candles, flow, tape
from tui.workers.pipeline import Pipeline

TRADE_TIME = re.compile(r'"e":"aggTrade".*"T":(\d+)')
report, key = Path(sys.argv.pop(1)), sys.argv.pop(1)
feed, moment, hub = Pipeline.feed, float(sys.argv.pop(1)), None


def feed_hastened(pipeline, frame):
    global moment, hub
    if frame.kind == "ws" and (found := TRADE_TIME.search(frame.body)):
        moment = int(found[1]) / 1000
    frame.time, hub = moment, pipeline.hub
    return feed(pipeline, frame)


def write_report(*_):
    market = hub.market(key)
    full = {
        "trades": len(market.tape.trades) >= tape.MAX_TRADES,
        "candles": len(market.candles("1m").candles) >= candles.MAX_CANDLES,
        "liquidity history": len(market.flow.spans) >= flow.MAX_SPANS,
        "volume by second": market.flow.seconds[0].time > market.flow.since,
        "volume by price": market.profile.since > market.flow.since,
    }
    report.write_text(json.dumps(full))


Pipeline.feed = feed_hastened
signal.signal(signal.SIGUSR1, write_report)
sys.exit(main())
