"""Recovery from delays with no closure (Altazin et al. 2020)."""
