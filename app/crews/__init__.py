"""Crews: a network's duties, and the chart of what a plan makes of them."""
