"""Keeps Python's garbage collector away from loaded code.

Modules, classes and models are most of the objects in the process, and they never die. Walking them all takes a tenth
of a second, which slows the start and later stalls a frame.
"""

import gc
import sys

_OBJECTS_TO_START = 100_000
"""A little more than it takes to reach the first frame."""


class _Sparing:
    def __init__(self) -> None:
        self._usual = gc.get_threshold()
        self._modules = 0

    def __call__(self, phase: str, _: dict[str, int]) -> None:
        """Code also loads long after the start. Data set aside with it is still freed, unless it is in a cycle."""
        if phase == "start" and len(sys.modules) != self._modules:
            self._modules = len(sys.modules)
            gc.freeze()
            gc.set_threshold(*self._usual)


def spare_loaded_code() -> None:
    """Call it once, as the program starts."""
    gc.callbacks.append(_Sparing())
    gc.set_threshold(_OBJECTS_TO_START)
