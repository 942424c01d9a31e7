"""Rotations: from a table, from a feed's blocks and vehicles, or made up."""
