"""Making a network, or a version of one, from a GTFS feed or a case."""
