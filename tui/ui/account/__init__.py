"""The state and news of the user's accounts. Their tables are in `tables`."""
