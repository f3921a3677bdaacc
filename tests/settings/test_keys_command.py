import asyncio
import json
import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from click.testing import CliRunner

from tests.settings.samples import PEM, SCHEMAS, SECRET, MemoryKeyring
from tui.cli import keys
from tui.cli.keys import command
from tui.model.errors import Failure, UserError
from tui.settings.config import load_settings
from tui.settings.schema import Credentials
from tui.settings.vault import Vault


class Shell:
    def __init__(self, **environ):
        self.backend = MemoryKeyring()
        self.vault = Vault(environ, find_backend=lambda: self.backend)
        self.settings = load_settings(SCHEMAS, environ=environ, use_file=False)
        self.demo = False

    def run(self, *arguments, input=None):
        result = CliRunner().invoke(command, arguments, input, obj=self)
        assert SECRET not in result.output + str(result.exception)
        if result.exception:
            raise result.exception
        return result.output

    def saved(self, venue):
        return asyncio.run(self.vault.lookup(SCHEMAS[venue], self.settings.venues[venue].environment)).credentials


@pytest.fixture(autouse=True)
def sample_venues(monkeypatch):
    monkeypatch.setattr(keys, "SCHEMAS", SCHEMAS)


@pytest.fixture
def shell():
    return Shell()


def test_set_list_and_remove(shell):
    output = shell.run("set", "Stabyl", input=f" {SECRET}\r\n".encode("utf-16"))
    assert "Make it read-only." in output
    assert shell.saved("stabyl") == Credentials(SECRET)
    rows = {line.split()[0]: line for line in shell.run("list").splitlines()}
    assert list(rows) == list(SCHEMAS)
    assert "From the keyring" in rows["stabyl"]
    assert "keys set binance" in rows["binance"]
    assert "not needed" in rows["o2"]
    assert "Removed" in shell.run("remove", "stabyl")
    assert "No Stabyl key" in shell.run("remove", "stabyl")


def test_a_pem_file_with_the_key_piped_in_is_saved_for_the_chosen_environment(tmp_path):
    shell = Shell(STABYL_TUI_BINANCE_ENVIRONMENT="testnet")
    (tmp_path / "key.pem").write_text(PEM)
    assert "(testnet)" in shell.run("set", "binance", "--file", str(tmp_path / "key.pem"), input="id\n")
    assert shell.saved("binance") == Credentials("id", PEM)


def test_a_downloaded_json_file(shell, tmp_path):
    (tmp_path / "key.json").write_text(json.dumps({"client_id": "id", "client_secret": SECRET}), encoding="utf-8-sig")
    shell.run("set", "binance", "--file", str(tmp_path / "key.json"))
    assert shell.saved("binance") == Credentials("id", SECRET)


def test_variables_that_hide_the_keyring_are_pointed_out():
    shell = Shell(STABYL_TUI_BINANCE_API_KEY=SECRET)
    assert "before the keyring: STABYL_TUI_BINANCE_API_KEY" in shell.run("set", "binance", input="a\nb")
    assert "STABYL_TUI_BINANCE_API_SECRET is not" in shell.run("list", "binance")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["set", "stabyl", SECRET], "never an argument"),
        (["set", "stabyl", f"--api-key={SECRET}"], "never an argument"),
        (["set", f"-{SECRET}"], "never an argument"),
        (["set", SECRET], "no such venue"),
        (["set", "stabyl", "--file", SECRET * 40], "does not exist"),
        (["set", "stabyl", "--file", os.devnull], "holds no key"),
        (["set", "stabyl"], "No key was given"),
        (["set", "o2"], "needs no key.*STABYL_TUI_O2_ACCOUNT"),
        (["list", "binanse"], "Did you mean binance"),
        (["remove"], "No venue was named"),
    ],
)
def test_wrong_usage_is_explained_and_saves_nothing(shell, arguments, message):
    with pytest.raises(UserError, match=message):
        shell.run(*arguments)
    assert shell.backend.entries == {}


@pytest.mark.parametrize("action", ["set", "list", "remove"])
def test_the_demo_refuses(action):
    result = CliRunner().invoke(command, [action, "stabyl"], SECRET, obj=SimpleNamespace(demo=True))
    assert "without --demo" in str(result.exception)


def test_without_a_keyring_nothing_is_saved_anywhere(shell, home):
    shell.vault = Vault({})
    with pytest.raises(Failure, match="STABYL_TUI_STABYL_API_KEY"):
        shell.run("set", "stabyl", input=SECRET)
    assert list(home.iterdir()) == []


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_pasted_pem_key_is_read_whole_and_never_shown():
    import termios

    script = """
from tests.settings.test_keys_command import PEM, SCHEMAS, SECRET, Credentials, Shell, command, keys
keys.SCHEMAS = SCHEMAS
shell = Shell()
command.main(["set"], obj=shell, standalone_mode=False)
print("same:", shell.saved("binance") == Credentials(SECRET, PEM), "end")
"""
    terminal, inside = os.openpty()
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), inside)
    process = subprocess.Popen([sys.executable, "-c", script], cwd=Path(__file__).parents[2], **streams)
    screen = ""
    try:
        for prompt, answer in [("Venue", "binance\n"), ("(hidden)", f"{SECRET}\n"), ("(hidden)", PEM), (" end", "")]:
            start = len(screen)
            while prompt not in screen[start:]:
                screen += os.read(terminal, 4096).decode()
                assert "Traceback" not in screen
            os.write(terminal, answer.encode())
        assert termios.tcgetattr(inside)[3] & termios.ECHO
    finally:
        process.kill()
        process.wait()
        os.close(terminal)
        os.close(inside)
    assert "same: True" in screen
    assert SECRET not in screen
    assert PEM.splitlines()[1] not in screen
