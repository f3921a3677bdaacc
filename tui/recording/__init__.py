"""Writing, reading and playing recordings."""
