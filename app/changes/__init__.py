"""A dispatcher's own changes to a plan."""
