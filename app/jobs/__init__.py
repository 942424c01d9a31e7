"""The queue of solves and imports, and the workers that take from it."""
