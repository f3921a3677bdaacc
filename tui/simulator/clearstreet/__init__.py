"""Clear Street Studio: account activity, and no market data."""
