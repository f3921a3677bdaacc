"""Bounded, observable state, folded from events."""
