"""A lower bound on passenger minutes: what no plan within the rules could avoid."""
