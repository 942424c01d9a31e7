"""The Report form. Its fields are text, so that a mistake can be shown again as it was typed."""
