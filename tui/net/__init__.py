"""Sockets, REST, budgets, the read-only allow-list and redaction."""
