"""The venues on loopback, for the demo and the tests."""
