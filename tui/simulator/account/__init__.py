"""The account engine that every face shares: orders, fills, positions and balances."""
