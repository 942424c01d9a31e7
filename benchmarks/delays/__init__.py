"""The delay engine, measured as in Altazin et al. (2020), section 4."""
