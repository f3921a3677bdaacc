"""What all stores share. They hold plain data only, so a replay can save and restore them whole."""

from itertools import count

_versions = count(1)


class Store:
    version = 0
    """Changes whenever the store does. No two states share a version, even across stores."""

    def touch(self) -> None:
        self.version = next(_versions)
