"""A year at a busy desk."""
