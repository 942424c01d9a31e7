"""Binder's passenger assignment: in turn, each takes the cheapest journey that still has room."""
