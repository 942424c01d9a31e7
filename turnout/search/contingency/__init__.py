"""The railway's own contingency plans: carried out as a baseline, and drawn from a solved plan."""
