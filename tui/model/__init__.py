"""Markets, exact numbers, the order book and events. No I/O."""
