import importlib
import socket
import subprocess
import sys

import pytest

from tests.support import loopback_only


@pytest.mark.parametrize("names", [["lo"], ["lo", "eth0"]])
def test_the_interop_tests_load_only_with_loopback_alone(monkeypatch, names):
    monkeypatch.setattr(socket, "if_nameindex", lambda: list(enumerate(names, 1)))
    monkeypatch.delitem(sys.modules, "tests.interop.conftest", raising=False)
    if names == ["lo"]:
        assert importlib.import_module("tests.interop.conftest").others == []
    else:
        with pytest.raises(pytest.UsageError, match="eth0 exists"):
            importlib.import_module("tests.interop.conftest")


def test_nothing_runs_without_unshare(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(SystemExit, match="Nothing was run: there is no `unshare`"):
        loopback_only.main(["true"])


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in for unshare is a shell script")
def test_nothing_runs_where_a_namespace_is_refused(tmp_path):
    (unshare := tmp_path / "unshare").write_text("#!/bin/sh\necho not permitted >&2\nexit 1\n")
    unshare.chmod(0o755)
    command = [sys.executable, loopback_only.__file__, sys.executable, "-c", "print('ran')"]
    result = subprocess.run(command, env={"PATH": str(tmp_path)}, capture_output=True, text=True)
    assert (result.returncode, result.stdout) == (1, "")
    assert "failed (not permitted)" in result.stderr
