"""A network's service days: moving to the next, looking at another, and the calendar."""
