"""A plan as a dispatcher is told it: orders in words, what to hold, and what is assumed."""
