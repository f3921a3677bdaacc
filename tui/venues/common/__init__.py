"""What every venue builds on."""
