"""Rescheduling for railways, as a library. docs/library.md lists what is public."""
