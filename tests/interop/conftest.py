"""These clients default to real hosts, so nothing here is imported or run while a network exists."""

import pytest

from tests.support.loopback_only import other_interfaces

if others := other_interfaces():
    raise pytest.UsageError(f"the outside clients run with loopback alone, but {others[0]} exists: use `make interop`")
