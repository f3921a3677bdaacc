"""Samples to rows, and rows to a page of Markdown."""

import math
import os
import platform
import re
from pathlib import Path
from statistics import median
from typing import NamedTuple

import psutil

MET, MISSED = "met", "**missed**"
_HEADINGS = ("Measure", "stabyl-tui", "Beside", "Ratio", "Target", "Result")


class Row(NamedTuple):
    measure: str
    ours: str
    beside: str = ""
    ratio: str = ""
    target: str = ""
    verdict: str = ""


def number(value):
    """Three figures."""
    return f"{value:,.{max(0, 2 - math.floor(math.log10(value))) if value else 0}f}"


def spread(samples, unit):
    """The median, then the lowest and the highest."""
    middle = number(median(samples)) + unit
    return f"{middle} ({number(min(samples))} to {number(max(samples))})" if len(samples) > 1 else middle


def percentile(samples, percent):
    """The nearest rank, so it is a value that was seen."""
    return sorted(samples)[math.ceil(len(samples) * percent / 100) - 1]


def verdict(met):
    return MET if met else MISSED


def compared(measure, ours, name, theirs, unit, at_most=None):
    ratio = median(ours) / median(theirs)
    row = Row(measure, spread(ours, unit), f"{name}: {spread(theirs, unit)}", f"{ratio:.2f}")
    return row._replace(target=f"{at_most:g} or less", verdict=verdict(ratio <= at_most)) if at_most else row


def table(headings, rows):
    return "\n".join(f"| {' | '.join(cells)} |" for cells in (headings, ["---"] * len(headings), *rows))


def page(rows, modules, bench):
    caveats = {"short rounds": bench.quick, "an editable install": bench.editable, "a profiler": bench.profile}
    used = [name for name, is_used in caveats.items() if is_used]
    parts = [
        f"Not for publication: measured with {' and '.join(used)}." if used else "",
        table(_HEADINGS, rows),
        "Figures are medians, with the lowest and highest in brackets. A ratio is stabyl-tui's figure over the other.",
        f"Hardware: {_hardware()}. Load average at the start: {bench.load_at_start:.1f}.",
        "\n".join(f"- {environment.versions()}" for environment in sorted(bench.environments)),
        *(f"**{name}.** {' '.join(module.__doc__.split())}" for name, module in modules.items()),
        *(f"### Profile: {title}\n\n{text}" for title, text in bench.profiles.items()),
    ]
    return "\n\n".join(filter(None, parts))


def _hardware():
    model = re.search(r"model name\s*: (.+)", Path("/proc/cpuinfo").read_text())
    cores, memory = len(os.sched_getaffinity(0)), psutil.virtual_memory().total / 2**30
    return f"{model[1] if model else platform.machine()}, {cores} cores, {memory:.0f} GiB, Linux {platform.release()}"
