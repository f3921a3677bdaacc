"""The list of trades, and the panes that stand beside it."""
