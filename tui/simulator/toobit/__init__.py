"""Toobit: spot, and USDT-M and USDC-M perpetuals."""
