"""What a dispatcher or a planner can do, with no HTTP in it."""
