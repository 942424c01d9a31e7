"""Contingency plans as a planner writes them: their table, their faults and their words."""
