"""Which unit works which service."""
