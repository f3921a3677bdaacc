"""Prints findings in a form that is safe to paste into a bug report."""

import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Literal, NamedTuple

import click

from tui.model.text import printable
from tui.net.redaction import redact

Verdict = Literal["ok", "FAIL", "warn", "skip"]

_COLOURS = {"ok": "green", "FAIL": "red", "warn": "yellow", "skip": None}
_STEP_CELLS = 12
_HIDDEN = "(hidden)"
_ANY_HOME = re.compile(r"([/\\](?:home|Users)[/\\])[^/\\\s]+")
_ACCOUNT_ID = re.compile(r"(?<=/accounts/)[^/\s?:]+|\b0x[0-9a-fA-F]{16,}|\b(?=(?:[A-Za-z_-]*\d){6})[\w-]+")
_SHORTEST_ID = 3


class Finding(NamedTuple):
    step: str
    verdict: Verdict
    text: str
    remedy: str = ""


def without_ids(text: str, known: Iterable[str]) -> str:
    """For what a venue says about an account. Any word with six digits in it is taken for an id."""
    for id in sorted(known, key=len, reverse=True):
        if len(id) >= _SHORTEST_ID:
            text = re.sub(rf"(?<!\w){re.escape(id)}(?!\w)", _HIDDEN, text, flags=re.IGNORECASE)
    return _ACCOUNT_ID.sub(_HIDDEN, text)


class Report:
    def __init__(self) -> None:
        self.failures = 0

    def section(self, title: str, findings: Iterable[Finding]) -> None:
        click.secho(f"\n{_shareable(title)}", bold=True)
        for step, verdict, text, remedy in findings:
            self.failures += verdict == "FAIL"
            mark = click.style(verdict.ljust(4), fg=_COLOURS[verdict])
            click.echo(f"  {mark}  {step.ljust(_STEP_CELLS)}{_shareable(text)}")
            if remedy:
                click.echo(" " * (8 + _STEP_CELLS) + _shareable(remedy))


def _shareable(text: str) -> str:
    with suppress(RuntimeError):
        if (home := Path.home()).name:
            text = re.sub(rf"(?<![\w.]){re.escape(str(home))}(?![\w.-])", "~", text)
    return printable(redact(_ANY_HOME.sub(r"\1USER", text)))
