"""stabyl-tui. Every module here is internal: the command line is the only interface."""

__version__ = "0.1.0"
