"""How a solve runs: an engine searches, and what it offers is checked and put into words."""
