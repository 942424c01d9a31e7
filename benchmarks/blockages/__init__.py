"""The default search for closures, against the papers' and NSGA-II."""
