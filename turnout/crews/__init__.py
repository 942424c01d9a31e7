"""Finds a crew for every train of a timed day, changing as few duties as it can."""
