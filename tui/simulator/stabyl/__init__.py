"""Stabyl as its documentation describes it."""
