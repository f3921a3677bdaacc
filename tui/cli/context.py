"""What the options before a command set up. Each part is made when it is first needed."""

import os
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import click

from tui.model.errors import UserError
from tui.model.text import printable
from tui.net.redaction import redact
from tui.settings import folders
from tui.settings.config import load_settings
from tui.settings.logs import start_logging
from tui.settings.schema import Settings
from tui.settings.vault import Vault
from tui.venues import SCHEMAS

if TYPE_CHECKING:
    from tui.workers.engine import Engine

SIMULATED_VARIABLE = "STABYL_TUI_SIMULATED"
"""`simulate` prints it with its URLs, so that a client pointed there labels what it shows."""


class Context(ExitStack):
    def __init__(
        self,
        demo: bool = False,
        record: Path | None = None,
        record_accounts: bool = False,
        config: Path | None = None,
        theme: str | None = None,
    ) -> None:
        super().__init__()
        self.demo = demo
        self.record = record
        self.record_accounts = record_accounts
        self.config = config
        self.theme = theme

    @property
    def simulated(self) -> bool:
        return self.demo or bool(os.environ.get(SIMULATED_VARIABLE))

    @cached_property
    def settings(self) -> Settings:
        if not self.demo:
            return load_settings(SCHEMAS, self.config)
        # The user's theme and keys hold in the demo. Nothing that leads to a real venue does.
        own = load_settings(SCHEMAS, self.config, environ={})
        simulated = load_settings(SCHEMAS, environ=self._variables, use_file=False)
        return replace(own, venues=simulated.venues, proxy="none")

    @cached_property
    def vault(self) -> Vault:
        return Vault(self._variables, use_keyring=not self.demo)

    @cached_property
    def log_file(self) -> Path | None:
        """Logging starts here."""
        return start_logging(redact, None if self.demo else folders.log_dir())

    def engine(self, cached: bool = True) -> "Engine":
        from tui.workers.engine import Engine

        _ = self.log_file
        engine = Engine(self.settings, self.vault, cache=folders.cache_dir() if cached and not self.demo else None)
        if self.record:
            self._start_recording(engine, self.record.expanduser())
        return engine

    def check_recording(self, connects: bool) -> None:
        """Refuses the recording options where they would do nothing."""
        if self.record_accounts and not self.record:
            raise UserError("--record-accounts needs a recording", "Add --record FILE.")
        if self.record and not connects:
            raise UserError("This command connects to no venue, so there is nothing to record", "Leave out --record.")

    def _start_recording(self, engine: "Engine", path: Path) -> None:
        from tui.recording.recorder import Recorder

        recorder = Recorder(engine, path, accounts=self.record_accounts, simulated=self.simulated)
        recorder.writer.tell_failure_to(_warn)

        @self.callback
        def finish() -> None:
            recorder.writer.tell_failure_to(_warn)
            recorder.close()
            if recorder.left_out_accounts:
                _warn(f"Account traffic was left out of {path}. --record-accounts puts it in.")

    @cached_property
    def _variables(self) -> Mapping[str, str]:
        if not self.demo:
            return os.environ
        from tui.cli.demo import simulator_process

        click.echo("SIMULATED: every price, trade and account here is made up.", err=True)
        return self.enter_context(simulator_process())


def _warn(text: str) -> None:
    click.echo(f"stabyl-tui: {printable(text)}", err=True)
