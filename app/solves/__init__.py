"""Searching for plans, choosing among them, and seeing why each scores as it does."""
