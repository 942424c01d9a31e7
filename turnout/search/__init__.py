"""Comparing plans: the front, and the choice of what to recommend."""
