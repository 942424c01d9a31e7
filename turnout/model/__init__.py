"""Frozen, typed values: the network, its timetable and demand, disruptions, plans and results."""
