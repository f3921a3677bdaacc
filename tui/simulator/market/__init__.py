"""The market model that every face shares: prices, a matching book and its history."""
