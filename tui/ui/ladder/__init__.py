"""The order book by price, and the panes that stand beside it."""
