"""Measures the installed program beside its peers, and prints a Markdown table. Linux only.

The exit status is 0 if every target is met, 1 if one is missed, and 2 if a measure failed its own checks.
"""

import argparse
import asyncio
import os
import sys
import time
import traceback
from importlib import import_module

from tests.benchmarks import environments, report
from tests.benchmarks.bench import Bench
from tests.support import loopback_only

MEASURES = ("cpu", "quiet", "output", "decode", "latency", "keys", "launch", "memory", "scale", "seek")
_FOREIGN = ("STABYL_TUI_", "TEXTUAL", "PYTHON", "XDG_", "NO_COLOR", "FORCE_COLOR", "TERM_PROGRAM", "DBUS_")


def parse(arguments):
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks", description=__doc__)
    parser.add_argument("measures", nargs="*", metavar="MEASURE", help=f"{', '.join(MEASURES)} (default: all)")
    parser.add_argument("--quick", action="store_true", help="fewer and shorter rounds, for tuning")
    parser.add_argument("--editable", action="store_true", help="measure the checkout itself, without building a wheel")
    parser.add_argument("--profile", action="store_true", help="also show where stabyl-tui spends its time")
    parser.add_argument(
        "--captures",
        default=os.environ.get("STABYL_TUI_CAPTURES"),
        metavar="FOLDER",
        help="recorded venue traffic, for `decode` (default: STABYL_TUI_CAPTURES)",
    )
    parser.add_argument("--installed", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args(arguments)
    if unknown := [name for name in options.measures if name not in MEASURES]:
        parser.error(f"there is no measure named {unknown[0]}. Choose from {', '.join(MEASURES)}.")
    return options


async def run(modules, bench):
    rows, failed = [], False
    for name, module in modules.items():
        began = time.monotonic()
        try:
            rows += await module.measure(bench)
        except Exception:
            traceback.print_exc()
            rows.append(report.Row(name, "", "", "", "", "**failed its checks**"))
            failed = True
        print(f"{name}: {time.monotonic() - began:.0f} s", file=sys.stderr)
    print(report.page(rows, modules, bench))
    return 2 if failed else int(any(row.verdict == report.MISSED for row in rows))


def main(arguments):
    options = parse(arguments)
    modules = {name: import_module(f"tests.benchmarks.measures.{name}") for name in options.measures or MEASURES}
    needed = {need for module in modules.values() for need in module.NEEDS}
    if not options.installed:
        environments.install(needed, options.editable, options.profile)
        loopback_only.main([sys.executable, "-m", "tests.benchmarks", "--installed", *arguments])
    if loopback_only.other_interfaces():
        sys.exit("Nothing was run: more than loopback is reachable. Leave out --installed.")
    for name in list(os.environ):
        if name.startswith(_FOREIGN) or name.lower().endswith("_proxy"):
            del os.environ[name]
    return asyncio.run(run(modules, Bench(options.quick, options.editable, options.profile, options.captures, needed)))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
