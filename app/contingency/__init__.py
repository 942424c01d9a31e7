"""The railway's own contingency plans: writing, listing and removing them."""
