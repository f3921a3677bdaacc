"""Runs the installed command as a user would."""

import os
import subprocess
import sys
from pathlib import Path

from tests.support.rig import nowhere

PROGRAM = str(Path(sys.executable).with_name("stabyl-tui"))


def environment(variables=None):
    """Any venue that `variables` does not point somewhere is unreachable."""
    return os.environ | nowhere() | (variables or {})


def run(*arguments, variables=None, **options):
    options = {"stdin": subprocess.DEVNULL} | options
    done = subprocess.run(
        [PROGRAM, *map(str, arguments)], env=environment(variables), capture_output=True, text=True, **options
    )
    assert "Traceback" not in done.stderr
    return done
