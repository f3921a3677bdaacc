"""The terminal on sample data, as a program of its own. SIGUSR1 makes it crash with a secret in a local variable."""

import asyncio
import signal
import sys

from tests.support.ui import FakeFeeds, default_settings
from tui.settings import folders
from tui.settings.logs import start_logging
from tui.settings.state import State
from tui.ui.app import TerminalApp


class CrashingFeeds(FakeFeeds):
    async def run(self):
        secret = "".join(reversed("2retnuh"))
        crash = asyncio.Event()
        asyncio.get_running_loop().add_signal_handler(signal.SIGUSR1, crash.set)
        await crash.wait()
        raise KeyError(len(secret))


if __name__ == "__main__":
    start_logging(str, folders.log_dir())
    app = TerminalApp(CrashingFeeds(), default_settings(), State.open(None), [], simulated=True)
    app.run()
    sys.exit(app.return_code)
