"""Varied incidents on real railways, and whether the first recommendation for each is absurd."""
