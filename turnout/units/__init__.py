"""Which unit works each service of a timed day, and the empty moves that put units back."""
