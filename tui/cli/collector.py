"""Keeps Python's garbage collector away from loaded code.

Modules, classes and models are most of the objects in the process, and they never die. Walking them all takes a tenth
of a second, which slows the start and later stalls a frame.
"""

import gc
import sys

_modules_seen = 0


def spare_loaded_code() -> None:
    if _before_collecting not in gc.callbacks:
        gc.callbacks.append(_before_collecting)


def _before_collecting(phase: str, _: dict[str, int]) -> None:
    """Code also loads long after the start. Data that is set aside with it is still freed, unless it is in a cycle."""
    global _modules_seen
    if phase == "start" and len(sys.modules) != _modules_seen:
        _modules_seen = len(sys.modules)
        gc.freeze()
