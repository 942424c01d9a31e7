"""Engines only propose orders. The scheduler times them, and the checker has the last word."""
