"""Binance Spot as its documentation describes it."""
