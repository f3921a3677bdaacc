"""Panes and bars."""
