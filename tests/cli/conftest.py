import os
import shlex
import subprocess

import pytest

from tests.support.program import PROGRAM


@pytest.fixture(scope="session")
def simulated():
    """The variables that `simulate` prints."""
    with subprocess.Popen([PROGRAM, "simulate"], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as child:
        try:
            assert "SIMULATED" in child.stderr.readline()
            words = shlex.split(os.read(child.stdout.fileno(), 65536).decode())
            yield dict(word.split("=", 1) for word in words if word != "export")
        finally:
            child.terminate()
    assert child.returncode == 0
