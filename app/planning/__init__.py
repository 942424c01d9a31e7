"""A planner's corrections to a network: its track, stock, settings and demand."""
