"""A closure of every section, solved ahead of need."""
