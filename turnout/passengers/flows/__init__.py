"""Passengers as flows that take the first train with room (Altazin et al. 2020, section 3.2.3)."""
