"""CSV in which amounts are exact, and no text can become a spreadsheet formula."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal

from tui.model.numbers import plain
from tui.model.text import printable

_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?")
# Spreadsheets in many countries split cells at semicolons, and some read the full-width signs as formulas too.
_FORMULA = re.compile(r"(^|;)(?=[\s\"]*[-=+@\uff0d\uff1d\uff0b\uff20])")


Table = tuple[Sequence[str], Sequence[Sequence[object]]]
"""Headings and rows."""


def csv_text(headings: Sequence[str], rows: Iterable[Sequence[object]], *, simulated: bool = False) -> str:
    """Simulated data says so in a last column, since a file outlives the run that made it."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow([*map(cell, headings), *["simulated"] * simulated])
    writer.writerows([*map(cell, row), *["true"] * simulated] for row in rows)
    return text.getvalue()


def cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    text = plain(value) if isinstance(value, Decimal) else printable(str(value))
    return text if _NEGATIVE_NUMBER.fullmatch(text) else _FORMULA.sub(r"\1'", text)
