"""Starts crypto-terminal, which has no option for its URLs, against the host and port in the first argument."""

import sys

from crypto_terminal import feed, history
from crypto_terminal.__main__ import main

address = sys.argv.pop(1)
defaults = feed.Feed.__init__.__defaults__
feed.Feed.__init__.__defaults__ = tuple(f"ws://{address}" if value == feed.FEED_URL else value for value in defaults)
history.REST_BASE = f"http://{address}"
main()
