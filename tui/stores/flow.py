"""Liquidity and traded volume over time."""

from tui.stores.study import Study


class FlowStore(Study):
    pass
