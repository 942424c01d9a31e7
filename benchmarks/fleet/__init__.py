"""The fleet engine, measured as on the slides of Mesa et al. (2014)."""
