"""Saying what has gone wrong, moving its end, and closing it."""
