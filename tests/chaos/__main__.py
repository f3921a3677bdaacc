"""Runs every venue's real client under a seeded mix of faults, and compares it with the simulator's truth."""

import argparse
import os
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from tests.chaos.episode import MARKETS, ROUNDS, run_episode
from tests.chaos.tally import Tally, failures, report

EPISODES = 28
LEAST_FAULTS = 10_000


def main(arguments=None):
    parser = argparse.ArgumentParser(prog="python -m tests.chaos", description=__doc__)
    parser.add_argument("--venue", action="append", choices=MARKETS, help="default: all")
    parser.add_argument("--seed", type=int, default=1, help="of the first episode")
    parser.add_argument("--episodes", type=int, default=EPISODES, help="for each venue")
    parser.add_argument("--rounds", type=int, default=ROUNDS, help="of faults in each episode")
    parser.add_argument("--processes", type=int, default=os.cpu_count())
    parser.add_argument("--without-gap-detection", action="store_true", help="the run must then fail")
    given = parser.parse_args(arguments)
    by_venue = {venue: Tally() for venue in given.venue or MARKETS}
    episodes = [(venue, given.seed + n) for n in range(given.episodes) for venue in by_venue]
    run = partial(run_episode, rounds=given.rounds, gap_detection=not given.without_gap_detection)
    began = time.monotonic()
    with ProcessPoolExecutor(given.processes) as pool:
        results = (pool.map if given.processes > 1 else map)(run, *zip(*episodes, strict=True))
        for done, ((venue, _), tally) in enumerate(zip(episodes, results, strict=True), 1):
            by_venue[venue].add(tally)
            if sys.stderr.isatty():
                print(f"{done} of {len(episodes)} episodes", end="\r", file=sys.stderr)
    is_full = not given.venue and given.episodes >= EPISODES and given.rounds >= ROUNDS
    found = failures(by_venue, LEAST_FAULTS if is_full else 1)
    print(report(by_venue), *(f"FAILED {words}" for words in found), sep="\n")
    print(f"{'Failed' if found else 'Passed'}: {len(episodes)} episodes in {time.monotonic() - began:.0f} s.")
    if found:
        print("To run one again: python -m tests.chaos --venue VENUE --seed SEED --episodes 1")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
