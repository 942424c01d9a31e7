"""Distances, and trains laid over sections: what the import and a planner's edits share."""
