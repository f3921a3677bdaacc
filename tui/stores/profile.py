"""What happened at each price."""

from tui.stores.study import Study


class ProfileStore(Study):
    pass
