"""Crews' duties: a plain table, TODS's run events, and those that are made up."""
