"""Axes and drawing for the candle chart and the flow screen."""
