"""Reading and writing: cases, disruptions, plans, results, GTFS feeds and demand tables."""
