"""Slow versions that are easy to believe, against which the kernels are tested."""
