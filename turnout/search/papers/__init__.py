"""The papers' own searches. They are loaded by name, and nothing imports them."""
