"""A plan as a dispatcher changes it: timed, checked and scored again at once."""
